#include "terminal/loop.h"

#include "base/clock.h"
#include "base/report.h"
#include "base/unicode.h"
#include "terminal/display.h"
#include "terminal/input.h"

#include <signal.h>
#include <unistd.h>

/* The title is saved; the other screen, no cursor, no wrapping; all mouse motion, as SGR; marked pastes. */
#define ENTER_MODES "\033[22;2t\033[?1049h\033[?25l\033[?7l\033[?1003h\033[?1006h\033[?2004h"
#define LEAVE_MODES \
    "\033[?2004l\033[?1016l\033[?1006l\033[?1003l\033[?7h\033[0m\033[2J\033[?25h\033[?1049l\033[23;2t"
/* Ends any picture that was cut short. */
#define END_STRING "\033\\"

static const double ESCAPE_SECONDS = 0.1;
/* A full frame holds up a slow link, so a pause in a drag must be this long to get one. */
static const double PAUSE_SECONDS = 0.3;
/* In bytes a second. */
static const double SSH_RATE_BEHIND_TMUX = 5e5;
static const double LOCAL_RATE_BEHIND_TMUX = 8e6;
enum { MAX_HELD_MESSAGES = 100 };

typedef struct Terminal {
    const Command *command;
    Viewer *viewer;
    Display display;
    Bytes input;
    double input_came, dragged_at; /* the second is 0 while no button is down */
    bool viewer_has_news;
    Path title, farewell;
    Names messages; /* held until the screen is the shell's again */
} Terminal;

static void wake(UNUSED void *context)
{
    tty_wake();
}

/* Reads ahead, since answers and a pointer that only hovers are no reason to give up a frame. */
static bool input_waits(void *context, bool is_dragging)
{
    Terminal *terminal = context;
    if (!tty_has_input())
        return false;
    tty_wait(0, &terminal->input);
    terminal->input_came = clock_seconds();
    Bytes ahead = {0};
    bool waits = tty_must_end() || (terminal->input.count > 0 &&
                                    !ARRAY_APPEND(ahead, terminal->input.items, terminal->input.count));
    Event event;
    for (Sequence sequence; !waits && sequence_take(&ahead, true, &sequence);)
        waits = sequence_key(&sequence) || (sequence_mouse(&sequence, (Spot){1, 1}, &event) &&
                                            (is_dragging || event.kind != EVENT_MOVE));
    ARRAY_FREE(ahead);
    terminal->viewer_has_news = true;
    return waits;
}

static void set_title(void *context, const char *title)
{
    Terminal *terminal = context;
    char printable[256];
    text_printable(title, printable, sizeof printable);
    terminal->title = path_format("\033]2;%s\033\\", printable);
    tty_print(terminal->title.text);
}

static void log_message(void *context, const char *message)
{
    Terminal *terminal = context;
    if (!isatty(STDERR_FILENO))
        report("%s", message);
    else if (names_count(&terminal->messages) < MAX_HELD_MESSAGES)
        names_append(&terminal->messages, message);
}

static void enter_screen(Terminal *terminal)
{
    const Abilities *abilities = &terminal->display.abilities;
    int id = abilities->kitty_id;
    if (abilities->graphics != GRAPHICS_KITTY)
        terminal->farewell = path_format(END_STRING LEAVE_MODES);
    else if (abilities->through_tmux)
        terminal->farewell = path_format(END_STRING "\033Ptmux;" KITTY_DELETE("\033\033")
                                             KITTY_DELETE("\033\033") END_STRING LEAVE_MODES,
                                         id, id + 1);
    else
        terminal->farewell =
            path_format(END_STRING KITTY_DELETE("\033") KITTY_DELETE("\033") LEAVE_MODES, id, id + 1);
    tty_set_farewell(terminal->farewell.text);
    tty_print(abilities->has_pixel_mouse ? ENTER_MODES "\033[?1016h" : ENTER_MODES);
    tty_print(terminal->title.text);
    /* tmux answers at once, which says nothing of the link behind it. So that is taken to be a modest one. */
    double most_rate = getenv("SSH_CONNECTION") ? SSH_RATE_BEHIND_TMUX : LOCAL_RATE_BEHIND_TMUX;
    terminal->display.pacing = pacing_start(abilities->answers ? MAX_IN_FLIGHT : 0, abilities->round_trip,
                                            abilities->through_tmux ? most_rate : INFINITY);
}

/* Reports of the mouse, and answers, are on their way until the terminal has answered once more. */
static void leave_screen(Terminal *terminal)
{
    tty_write_farewell();
    if (terminal->display.abilities.answers) {
        tty_print(ASK_ATTRIBUTES);
        await_answers(terminal->display.pacing.count + 1, &terminal->input);
    }
    terminal->input.count = 0;
    tty_leave();
}

static bool measure(Terminal *terminal, Screen *screen)
{
    Resolution most = command_gives(terminal->command, "resolution")
                          ? terminal->command->options.resolution
                          : (Resolution){MAX_IMAGE_SIDE, MAX_IMAGE_SIDE};
    tty_print("\033[0m\033[2J\033[H");
    return display_resize(&terminal->display, tty_size(), most, screen);
}

static bool handle_signals(Terminal *terminal)
{
    bool is_suspended = tty_take_signal(SIGTSTP);
    if (is_suspended) {
        leave_screen(terminal);
        tty_suspend();
    }
    bool is_back = tty_take_signal(SIGCONT) || is_suspended;
    if (is_back && !tty_must_end()) {
        tty_enter();
        enter_screen(terminal);
    }
    if ((!tty_take_signal(SIGWINCH) && !is_back) || tty_must_end())
        return true;
    Screen screen;
    if (!measure(terminal, &screen))
        return false;
    viewer_resize(terminal->viewer, screen);
    return true;
}

/* A file that is dropped on a terminal is pasted as its path, perhaps in quotes. */
static void handle_paste(Terminal *terminal, char *text, double now)
{
    size_t length = strlen(text);
    while (length > 0 && strchr(" \r\n'\"", text[length - 1]))
        text[--length] = '\0';
    text += strspn(text, " '\"");
    bool is_file = access(text, F_OK) == 0 && !viewer_takes_text(terminal->viewer);
    viewer_handle(terminal->viewer, &(Event){is_file ? EVENT_DROP : EVENT_TEXT, .text = text}, now);
}

static void handle_sequence(Terminal *terminal, Sequence *sequence, double now)
{
    enum { CTRL_BACKSLASH = 28 };
    const Display *display = &terminal->display;
    Spot unit =
        display->abilities.has_pixel_mouse ? (Spot){1, 1} : (Spot){display->cell.width, display->cell.height};
    uint32_t key = sequence_key(sequence);
    Event event;
    if (sequence_is(sequence, '?', 'c')) {
        pacing_answered(&terminal->display.pacing, now);
    } else if (key == (WITH_CTRL | 'c') || key == CTRL_BACKSLASH || key == (WITH_CTRL | 'z')) {
        tty_note_signal(key == (WITH_CTRL | 'z') ? SIGTSTP : SIGINT);
    } else if (key == (WITH_CTRL | 'l')) {
        tty_note_signal(SIGWINCH);
    } else if (key) {
        if (sequence->kind == SEQUENCE_CHARACTER && !character_is_control((uint8_t)*sequence->text.text))
            viewer_handle(terminal->viewer, &(Event){EVENT_TEXT, .text = sequence->text.text}, now);
        viewer_handle(terminal->viewer, &(Event){EVENT_KEY, key}, now);
    } else if (sequence->kind == SEQUENCE_PASTE) {
        handle_paste(terminal, sequence->text.text, now);
    } else if (sequence_mouse(sequence, unit, &event)) {
        if (event.kind == EVENT_PRESS || terminal->dragged_at > 0)
            terminal->dragged_at = event.kind == EVENT_RELEASE ? 0 : now;
        viewer_handle(terminal->viewer, &event, now);
    }
}

static bool is_moving(const Terminal *terminal)
{
    return viewer_is_moving(terminal->viewer) || clock_seconds() < terminal->dragged_at + PAUSE_SECONDS;
}

/* The viewer draws only when the link has room, so that what it draws is never old. Returns when to come
 * back. */
static double show(Terminal *terminal, bool *ok)
{
    Display *display = &terminal->display;
    double due = pacing_next(&display->pacing, true);
    if (clock_seconds() < due)
        return due;
    terminal->viewer_has_news = false;
    if (viewer_update(terminal->viewer, clock_seconds()) || display->sent_divisor == 0) {
        viewer_paint(terminal->viewer, &display->picture);
        display->is_stale = true;
    }
    bool moving = is_moving(terminal);
    due = pacing_next(&display->pacing, moving);
    if ((display->is_stale || (display->is_coarse && !moving)) && clock_seconds() >= due) {
        *ok = display_encode(display, moving, viewer_pool(terminal->viewer));
        if (*ok && display->bytes.count > 0) {
            pacing_sent(&display->pacing, display->bytes.count, clock_seconds());
            tty_write(display->bytes.items, display->bytes.count);
            tty_print("\033[H");
        }
    }
    double next = terminal->viewer_has_news ? 0 : viewer_next_update(terminal->viewer);
    if (display->is_stale || (display->is_coarse && !viewer_is_moving(terminal->viewer)))
        next = MIN(next, MAX(due, display->is_stale ? 0 : terminal->dragged_at + PAUSE_SECONDS));
    return next;
}

static ViewerEnd run_loop(Terminal *terminal, Error *error)
{
    bool ok = true;
    while (ok && !tty_must_end()) {
        double next = show(terminal, &ok);
        if (viewer_end(terminal->viewer, error) != VIEWER_RUNS)
            return viewer_end(terminal->viewer, error);
        size_t held = terminal->input.count;
        tty_wait((held ? MIN(next, terminal->input_came + ESCAPE_SECONDS) : next) - clock_seconds(),
                 &terminal->input);
        double now = clock_seconds();
        if (terminal->input.count > held)
            terminal->input_came = now;
        for (Sequence sequence;
             sequence_take(&terminal->input, now >= terminal->input_came + ESCAPE_SECONDS, &sequence);)
            handle_sequence(terminal, &sequence, now);
        ok = ok && handle_signals(terminal);
    }
    return ok || FAIL_MEMORY(error) ? VIEWER_CLOSED : VIEWER_FAILED;
}

ViewerEnd terminal_run(const Command *command, Error *error)
{
    if (!tty_open()) {
        error_set(error,
                  "--terminal needs a terminal; add --output - to print one picture, or name a file with "
                  "--output");
        return VIEWER_NO_DISPLAY;
    }
    Terminal terminal = {command};
    tty_enter();
    terminal.display.abilities = abilities_ask(command->options.terminal_graphics, &terminal.input);
    enter_screen(&terminal);
    Screen screen;
    Host host = {&terminal, wake, input_waits, set_title, .log = log_message};
    terminal.viewer =
        measure(&terminal, &screen) ? viewer_create(command, host, screen, clock_seconds()) : NULL;
    ViewerEnd end = terminal.viewer || FAIL_MEMORY(error) ? run_loop(&terminal, error) : VIEWER_FAILED;
    leave_screen(&terminal);
    for (size_t i = 0; i < names_count(&terminal.messages); i++)
        report("%s", names_get(&terminal.messages, i));
    viewer_destroy(terminal.viewer);
    display_free(&terminal.display);
    names_free(&terminal.messages);
    ARRAY_FREE(terminal.input);
    tty_close();
    return end;
}
