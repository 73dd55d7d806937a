#include "cli/batch.h"

#include "base/report.h"
#include "cli/array_out.h"
#include "cli/benchmark.h"
#include "cli/guard.h"
#include "cli/meter.h"
#include "cli/naming.h"
#include "cli/pixel_probe.h"
#include "cli/reference.h"
#include "document/info.h"
#include "formats/images/gif_out.h"
#include "formats/images/image_out.h"
#include "terminal/preview.h"

#include <errno.h>
#include <unistd.h>

typedef struct Batch {
    const Command *command;
    Composer composer;
    Image image, reference;
    Meter meter;
    Guard guard;
    Status status;
    Error error;
} Batch;

static bool fail_drawing(Batch *batch, const Document *document)
{
    return FAIL_MEMORY_IN(&batch->error, document->input.text);
}

/* Cuts the section, if there is one, before anything is written. The renderer keeps it. */
static bool check_section(Batch *batch, const Document *document, Resolution size)
{
    if (!document->options.settings.section.is_on)
        return true;
    Shot shot = document_shot(document, size.width, size.height);
    if (!renderer_prepare(batch->composer.renderer, &shot, FOR_VISIBILITY, size.width, size.height, 0, 0))
        return fail_drawing(batch, document);
    return !renderer_refused_section(batch->composer.renderer) ||
           FAIL(&batch->error, "%s: " SECTION_OVER_LIMIT, document->input.text);
}

static bool writes_arrays(const Options *options)
{
    return path_has_ending(options->output.text, "npy") &&
           (options->settings.show == SHOW_DEPTH || options->settings.show == SHOW_NORMALS);
}

/* In hundredths of a second: a clip keeps its speed, and a turn takes four seconds. Browsers slow down what
 * is under 2. */
static int frame_delay(const Document *document, int frame, int frames)
{
    const Scene *scene = &document->scene;
    bool plays = document->options.animation_frames > 0 && scene->pose.animation >= 0;
    double each =
        CLAMP(100 * (plays ? scene_pose_at_step(scene, 1, frames).seconds : 4.0 / frames), 2, 60000);
    return (int)(round(each * (frame + 1)) - round(each * frame));
}

/* Each to a file of its own, if `gif` is NULL. */
static bool write_frames(Batch *batch, Document *document, Gif *gif, Progress progress)
{
    const Options *options = &document->options;
    const Image *image = &batch->image;
    Pool *pool = batch->composer.pool;
    int frames = options_frames(options);
    bool plays = options->animation_frames > 0 && document->scene.pose.animation >= 0;
    Shot first = document_shot(document, image->width, image->height);
    if (plays && !document_shot_of_clip(document, frames, image->width, image->height, pool, &first))
        return fail_drawing(batch, document);
    Layout layout = layout_for(options->sheet, &first);
    bool ok = true;
    for (int frame = 0; ok && frame < frames; frame++) {
        Shot shot = shot_turned(&first, options->turntable > 0 ? frame : 0, frames, image);
        Path name = output_name(options, document->input.text, frame);
        bool carries_scene = !writes_arrays(options) && !path_has_ending(name.text, "jpg jpeg");
        if (!gif && !guard_allows(&batch->guard, document, name.text, carries_scene, pool, &batch->error))
            return false;
        if (plays && !scene_pose(&document->scene, scene_pose_at_step(&document->scene, frame, frames), pool))
            return fail_drawing(batch, document);
        if (writes_arrays(options))
            ok = array_write(name.text, batch->composer.renderer, &shot, image->width, image->height,
                             &batch->error);
        else
            ok = (composer_draw(&batch->composer, layout, &shot, image,
                                progress_part(progress, frame, frames)) ||
                  fail_drawing(batch, document)) &&
                 (gif ? gif_add(gif, image, frame_delay(document, frame, frames), &batch->error)
                      : document_save(document, &shot, image, name.text, EXISTING_REPLACE, pool,
                                      &batch->error));
    }
    return ok;
}

static bool write_pictures(Batch *batch, Document *document, Progress progress)
{
    if (!writes_gif(&document->options))
        return write_frames(batch, document, NULL, progress);
    Path name = output_name(&document->options, document->input.text, 0);
    Gif gif;
    return guard_allows(&batch->guard, document, name.text, false, batch->composer.pool, &batch->error) &&
           gif_start(&gif, name.text, batch->image.width, batch->image.height, &batch->error) &&
           gif_finish(&gif, write_frames(batch, document, &gif, progress), &batch->error);
}

static bool run_benchmark(Batch *batch, Document *document, Progress progress)
{
    const Options *options = &document->options;
    Pool *pool = batch->composer.pool;
    /* A series of pictures, or an array, is written as it would be without the benchmark. */
    bool saves_last = options->output.text[0] && options_frames(options) == 1 && !writes_arrays(options);
    Path name = output_name(options, document->input.text, 0);
    Shot last;
    return (saves_last ? guard_allows(&batch->guard, document, name.text,
                                      !path_has_ending(name.text, "jpg jpeg"), pool, &batch->error)
                       : !options->output.text[0] || write_pictures(batch, document, progress)) &&
           (benchmark_run(&batch->composer, document, &batch->image, progress, &last) ||
            fail_drawing(batch, document)) &&
           (!saves_last ||
            document_save(document, &last, &batch->image, name.text, EXISTING_REPLACE, pool, &batch->error));
}

static bool compare_with_reference(Batch *batch, const Document *document, Progress progress)
{
    const Options *options = &document->options;
    int width = batch->reference.width;
    int height = batch->reference.height;
    /* Three of the widest pictures are wider than image_resize() allows. */
    Image sheet = {memory_new(3 * (size_t)width * (size_t)height, sizeof(uint32_t)), 3 * width, height,
                   3 * (size_t)width};
    Image ours = {sheet.pixels, width, height, sheet.stride};
    Shot shot = document_shot(document, width, height);
    bool ok = (sheet.pixels &&
               composer_draw(&batch->composer, layout_for(options->sheet, &shot), &shot, &ours, progress)) ||
              fail_drawing(batch, document);
    meter_clear(&batch->meter);
    if (ok && reference_compare(&sheet, &batch->reference) > options->reference_threshold &&
        batch->status == STATUS_DONE)
        batch->status = STATUS_DIFFERS;
    Path name = output_name(options, document->input.text, 0);
    ok = ok && (!name.text[0] || (guard_allows(&batch->guard, document, name.text, false,
                                               batch->composer.pool, &batch->error) &&
                                  image_write(name.text, EXISTING_REPLACE, &sheet, false, NULL,
                                              batch->composer.pool, &batch->error)));
    free(sheet.pixels);
    return ok;
}

static bool print_facts(Batch *batch, const Document *document, Resolution size)
{
    const Options *options = &document->options;
    if (document->warnings.listed.count > 0 || prints_json(options))
        meter_clear(&batch->meter);
    report_warnings(&document->warnings);
    if (options->probe.given &&
        (options->probe.value[0] >= size.width || options->probe.value[1] >= size.height)) {
        batch->status = STATUS_WRONG_USAGE;
        return FAIL(&batch->error,
                    "--probe: %g,%g is outside the picture of %dx%d pixels, which count from 0",
                    options->probe.value[0], options->probe.value[1], size.width, size.height);
    }
    if ((options->info && !info_print(stdout, document, batch->composer.pool)) ||
        (options->list_parts && !parts_print(stdout, document)))
        return FAIL_MEMORY_IN(&batch->error, options->model.path.text);
    return !options->probe.given ||
           probe_print(batch->composer.renderer, document, size.width, size.height, &batch->error);
}

static bool run_document(Batch *batch, Document *document, Progress progress)
{
    const Options *options = &document->options;
    Error *error = &batch->error;
    Resolution size = batch->reference.pixels ? (Resolution){batch->reference.width, batch->reference.height}
                                              : options->resolution;
    if (!check_section(batch, document, size) || !print_facts(batch, document, size))
        return false;
    if (batch->reference.pixels)
        return compare_with_reference(batch, document, progress);
    if (options->terminal && strcmp(options->output.text, "-") == 0) {
        meter_clear(&batch->meter);
        return preview_print(&batch->composer, document, command_gives(batch->command, "resolution"), error);
    }
    if (!options->output.text[0] && options->benchmark == 0)
        return true;
    return image_resize(&batch->image, size.width, size.height, error) &&
           (options->benchmark > 0 ? run_benchmark : write_pictures)(batch, document, progress);
}

/* One input, from when it has been read until its turn is over. */
typedef struct Opened {
    Document *document;
    char *failure; /* why it could not be opened, or NULL */
} Opened;

static bool open_input(Batch *batch, size_t input, Opened *opened, Progress progress)
{
    batch->meter.subject = names_get(&batch->command->inputs, input);
    if (!opened->document &&
        (opened->document = document_create(batch->meter.subject, &batch->command->companions))) {
        if (!document_open(opened->document, batch->command, batch->composer.pool, progress, &batch->error) &&
            !(opened->failure = strdup(batch->error.text))) {
            document_destroy(opened->document);
            opened->document = NULL;
        }
    }
    if (!opened->document)
        return FAIL_MEMORY(&batch->error);
    guard_note(&batch->guard, opened->document);
    if (opened->document->is_misused && !command_input_is_optional(batch->command, input))
        batch->status = STATUS_WRONG_USAGE;
    else if (opened->document->lacks_a_model)
        batch->status = STATUS_FILE_FAILED;
    return !opened->failure || FAIL(&batch->error, "%s", opened->failure);
}

/* False if one of them fails. */
static bool run_inputs(Batch *batch, Opened *opened)
{
    enum { READING, DRAWING, STEPS };
    const Command *command = batch->command;
    size_t count = names_count(&command->inputs);
    Progress progress = meter_start(&batch->meter);
    /* A stream can be read only once. So that the guard knows what it names, it is read before anything is
     * written. */
    for (size_t i = 1; command->options.output.text[0] && i < count; i++)
        if (!path_is_file(names_get(&command->inputs, i)))
            open_input(batch, i, &opened[i], (Progress){0});

    bool all_done = true;
    bool can_print = true;
    for (size_t i = 0; i < count; i++) {
        Progress own = progress_part(progress, (int)i, (int)count);
        bool done =
            !can_print || (open_input(batch, i, &opened[i], progress_part(own, READING, STEPS)) &&
                           run_document(batch, opened[i].document, progress_part(own, DRAWING, STEPS)));
        document_destroy(opened[i].document);
        free(opened[i].failure);
        if (done && can_print && (fflush(stdout) != 0 || ferror(stdout)))
            done = can_print = FAIL(&batch->error, "standard output: cannot write: %s", strerror(errno));
        bool is_forgiven = can_print && command_input_is_optional(command, i);
        if (!done) {
            meter_clear(&batch->meter);
            report("%s%s", is_forgiven ? "warning: passed over " : "", batch->error.text);
        }
        all_done &= done || is_forgiven;
    }
    meter_clear(&batch->meter);
    return all_done;
}

static bool check_usage(const Command *command, Error *error)
{
    const Options *options = &command->options;
    const char *output = options->output.text;
    if (strcmp(output, "-") == 0 && prints_json(options))
        return FAIL(error,
                    "--output - cannot share standard output with JSON, as from --info or --benchmark");
    if (options->turntable > 0 && options->animation_frames > 0 &&
        options->turntable != options->animation_frames)
        return FAIL(error, "--turntable and --animation-frames go together only with the same number");
    if (options->reference.text[0] && (options_frames(options) > 1 || options->benchmark > 0))
        return FAIL(error, "--reference compares one picture, and cannot go with a series of them");
    if (strcmp(output, "-") == 0 && options->terminal)
        return options_frames(options) == 1 ||
               FAIL(error, "--terminal --output - prints one picture of each model");
    if (strcmp(output, "-") == 0 && isatty(STDOUT_FILENO))
        return FAIL(
            error,
            "--output - would write a PNG to the terminal; redirect it, name a file, or add --terminal");
    if (*path_ending(output) && !path_has_ending(output, "png jpg jpeg") &&
        !strchr(path_ending(output), '{') && !writes_gif(options) && !writes_arrays(options))
        report("warning: %s: will hold a PNG, whatever its ending; only .jpg and .jpeg choose another "
               "format, .gif with a series, and .npy with --show depth or normals",
               output);
    return !*output || output_names_check(command, error);
}

Status batch_run(const Command *command)
{
    Batch batch = {.command = command, .guard.command = command};
    if (!check_usage(command, &batch.error)) {
        report("%s", batch.error.text);
        return STATUS_WRONG_USAGE;
    }
    const char *reference = command->options.reference.text;
    Opened *opened = memory_new(names_count(&command->inputs), sizeof *opened);
    bool ready = (opened || FAIL_MEMORY(&batch.error)) &&
                 composer_open(&batch.composer, &command->options, &batch.error) &&
                 (!*reference || reference_read(reference, &batch.reference, &batch.error));
    if (!ready)
        report("%s", batch.error.text);
    bool all_done = ready && run_inputs(&batch, opened);
    free(opened);
    guard_free(&batch.guard);
    image_free(&batch.image);
    image_free(&batch.reference);
    composer_close(&batch.composer);
    return all_done || batch.status == STATUS_WRONG_USAGE ? batch.status : STATUS_FILE_FAILED;
}
