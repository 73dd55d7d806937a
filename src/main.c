#include "base/report.h"
#include "cli/batch.h"
#include "cli/help.h"
#include "cli/naming.h"
#include "config.h"
#include "document/inputs.h"
#include "options/defaults.h"
#include "terminal/loop.h"
#include "window/loop.h"

#include <errno.h>
#include <unistd.h>

#include <signal.h>

static void set_up_process(void)
{
    /* A closed pipe or a limit on file size is then an error to report, like a full disk. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    memory_tune();
}

static Status fail(Status status, const char *message)
{
    report("%s", message);
    return status;
}

static Status view(Command *command)
{
    Warnings warnings = {0};
    defaults_read(command, &warnings);
    report_warnings(&warnings);
    warnings_free(&warnings);

    /* A mistyped name gets its message without a window flashing up. */
    const char *first = names_get(&command->inputs, 0);
    Error error;
    ViewerEnd end = VIEWER_NO_DISPLAY;
    if (names_count(&command->inputs) + names_count(&command->companions) == 1 && strcmp(first, "-") != 0 &&
        !command->options.watch && access(first, R_OK) != 0) {
        report("%s: %s", first, strerror(errno));
        return STATUS_FILE_FAILED;
    }
    if (!command->options.terminal)
        end = window_run(command, &error);
    if (command->options.terminal || (end == VIEWER_NO_DISPLAY && isatty(STDIN_FILENO) &&
                                      isatty(STDOUT_FILENO) && !command_gives(command, "terminal")))
        end = terminal_run(command, &error);
    return end == VIEWER_CLOSED
               ? STATUS_DONE
               : fail(end == VIEWER_NO_DISPLAY ? STATUS_WRONG_USAGE : STATUS_FILE_FAILED, error.text);
}

static Status run(Command *command)
{
    const Options *options = &command->options;
    if (options->help || options->version) {
        if (options->help)
            help_print();
        else
            puts("trifill-view " VERSION);
        return fflush(stdout) == 0 ? STATUS_DONE : STATUS_FILE_FAILED;
    }
    if (!options->output.text[0] && (options->turntable + options->animation_frames > 0 ||
                                     (options->sheet != SHEET_NONE && options->benchmark == 0)))
        return fail(STATUS_WRONG_USAGE, "--turntable, --animation-frames and --sheet need --output");
    if (options->watch && needs_no_window(options))
        return fail(STATUS_WRONG_USAGE,
                    "--watch needs the window, and cannot go with --output, --info or --benchmark");
    Error error;
    if (!inputs_expand(command, &error) || !(drop_crowding_inputs(command) || FAIL_MEMORY(&error)))
        return fail(STATUS_FILE_FAILED, error.text);
    return needs_no_window(options) ? batch_run(command) : view(command);
}

int main(int count, char **arguments)
{
    set_up_process();
    Command command;
    Error error;
    Status status = command_parse(&command, count, arguments, &error) ? run(&command)
                                                                      : fail(STATUS_WRONG_USAGE, error.text);
    command_free(&command);
    return (int)status;
}
