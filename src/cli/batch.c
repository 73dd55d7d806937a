#include "cli/batch.h"

#include "base/report.h"
#include "cli/benchmark.h"
#include "cli/guard.h"
#include "cli/info.h"
#include "cli/meter.h"
#include "cli/naming.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

typedef struct Batch {
    const Command *command;
    Composer composer;
    Image image;
    Meter meter;
    Guard guard;
    Error error;
} Batch;

static bool write_pictures(Batch *batch, Document *document, Progress progress)
{
    const Options *options = &document->options;
    const Image *image = &batch->image;
    Pool *pool = batch->composer.pool;
    int frames = options_frames(options);
    bool plays = options->animation_frames > 0 && document->scene.pose.animation >= 0;
    Shot first = document_shot(document, image->width, image->height);
    if (plays && !document_shot_of_clip(document, frames, image->width, image->height, pool, &first))
        return FAIL(&batch->error, "%s: out of memory", document->input.text);
    Layout layout = layout_for(options->sheet, &first);
    for (int frame = 0; frame < frames; frame++) {
        Shot shot = shot_turned(&first, options->turntable > 0 ? frame : 0, frames, image);
        Path name = output_name(options, document->input.text, frame);
        if (!guard_allows(&batch->guard, document, name.text, batch->composer.pool, &batch->error))
            return false;
        if ((plays &&
             !scene_pose(&document->scene, scene_pose_at_step(&document->scene, frame, frames), pool)) ||
            !composer_draw(&batch->composer, layout, &shot, image, progress_part(progress, frame, frames)))
            return FAIL(&batch->error, "%s: out of memory while drawing", document->input.text);
        if (!document_save(document, &shot, image, name.text, EXISTING_REPLACE, &batch->error))
            return false;
    }
    return true;
}

static bool run_document(Batch *batch, Document *document, Progress progress)
{
    enum { READING, DRAWING, STEPS };
    const Options *options = &document->options;
    Pool *pool = batch->composer.pool;
    Error *error = &batch->error;
    bool read = document_open(document, batch->command, pool, progress_part(progress, READING, STEPS), error);
    guard_note(&batch->guard, document);
    if (!read)
        return false;
    if (document->warnings.count > 0 || prints_json(options))
        meter_clear(&batch->meter);
    report_warnings(&document->warnings);
    if ((options->info && !info_print(document, pool)) || (options->list_parts && !parts_print(document)))
        return FAIL(error, "%s: out of memory", options->model.text);
    if (!options->output.text[0] && options->benchmark == 0)
        return true;
    progress = progress_part(progress, DRAWING, STEPS);
    if (!image_resize(&batch->image, options->resolution.width, options->resolution.height, error))
        return false;
    if (options->output.text[0] && !write_pictures(batch, document, progress))
        return false;
    return options->benchmark == 0 || benchmark_run(&batch->composer, document, &batch->image, progress) ||
           FAIL(error, "%s: out of memory while drawing", document->input.text);
}

static bool check_usage(const Command *command, Error *error)
{
    const Options *options = &command->options;
    if (strcmp(options->output.text, "-") == 0 && prints_json(options))
        return FAIL(error,
                    "--output - cannot share standard output with JSON, as from --info or --benchmark");
    if (options->turntable > 0 && options->animation_frames > 0 &&
        options->turntable != options->animation_frames)
        return FAIL(error, "--turntable and --animation-frames go together only with the same number");
    if (strcmp(options->output.text, "-") == 0 && isatty(STDOUT_FILENO))
        return FAIL(error, "--output - would write a PNG to the terminal; redirect it, or name a file");
    return !options->output.text[0] || output_names_check(command, error);
}

Status batch_run(const Command *command)
{
    Batch batch = {.command = command, .guard.command = command};
    if (!check_usage(command, &batch.error)) {
        report("%s", batch.error.text);
        return STATUS_WRONG_USAGE;
    }
    const char *output = command->options.output.text;
    if (*path_ending(output) && !path_has_ending(output, "png jpg jpeg") && !strchr(path_ending(output), '{'))
        report("warning: %s: will hold a PNG, whatever its ending; only .jpg and .jpeg choose another format",
               output);
    bool ready = composer_open(&batch.composer, &command->options, &batch.error);
    if (!ready)
        report("%s", batch.error.text);
    bool all_done = ready;
    Progress progress = meter_start(&batch.meter);
    int count = (int)names_count(&command->inputs);
    for (int i = 0; ready && i < count; i++) {
        batch.meter.subject = names_get(&command->inputs, (size_t)i);
        Document *document = document_create(batch.meter.subject);
        bool done = document ? run_document(&batch, document, progress_part(progress, i, count))
                             : FAIL_MEMORY(&batch.error);
        document_destroy(document);
        if (done && (fflush(stdout) != 0 || ferror(stdout)))
            done = ready = FAIL(&batch.error, "standard output: cannot write: %s", strerror(errno));
        if (!done) {
            meter_clear(&batch.meter);
            report("%s", batch.error.text);
        }
        all_done &= done;
    }
    meter_clear(&batch.meter);
    guard_free(&batch.guard);
    image_free(&batch.image);
    composer_close(&batch.composer);
    return all_done ? STATUS_DONE : STATUS_FILE_FAILED;
}
