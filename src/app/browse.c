#include "app/browse.h"

#include "base/clock.h"
#include "base/report.h"
#include "base/unicode.h"
#include "document/inputs.h"

#include <unistd.h>

static void request_load(Viewer *viewer, Opening opening)
{
    bool other_is_coming = (viewer->loader || viewer->load_is_due) && viewer->opening == OPENING_NEW;
    viewer->opening = other_is_coming ? OPENING_NEW : opening;
    viewer->load_is_due = true;
    if (viewer->loader)
        loader_cancel(viewer->loader);
}

static void play_with_neighbours(Viewer *viewer, const char *file)
{
    Error error;
    Path folder = path_folder(file);
    Path listed = path_join(folder.text, path_name(file));
    names_free(&viewer->playlist);
    if (path_is_file(file))
        list_folder(folder.text, path_has_ending(file, "trifill") ? "trifill" : MODEL_ENDINGS,
                    &viewer->playlist, &error);
    size_t count = names_count(&viewer->playlist);
    for (viewer->place = 0; viewer->place < count; viewer->place++)
        if (strcmp(names_get(&viewer->playlist, viewer->place), listed.text) == 0)
            return;
    names_append(&viewer->playlist, listed.text);
}

void browse_start(Viewer *viewer, const Names *inputs)
{
    names_free(&viewer->playlist);
    viewer->place = 0;
    if (names_count(inputs) == 1)
        play_with_neighbours(viewer, names_get(inputs, 0));
    for (size_t i = 0; names_count(inputs) > 1 && i < names_count(inputs); i++)
        names_add(&viewer->playlist, names_get(inputs, i));
    request_load(viewer, OPENING_NEW);
}

void browse_drop(Viewer *viewer, const char *path)
{
    Names inputs = {0};
    Error error;
    error_set(&error, "%s: the folder has no models", path);
    if (path_is_folder(path))
        list_folder(path, MODEL_ENDINGS, &inputs, &error);
    else
        names_add(&inputs, path);
    if (names_count(&inputs) > 0)
        browse_start(viewer, &inputs);
    else
        viewer_problem(viewer, error.text);
    names_free(&inputs);
}

void browse_step(Viewer *viewer, int step)
{
    size_t count = names_count(&viewer->playlist);
    if (count < 2) {
        viewer_notice(viewer, "There is no other model");
        return;
    }
    viewer->place = (viewer->place + (step < 0 ? count - 1 : 1)) % count;
    request_load(viewer, OPENING_NEW);
}

const char *browse_input(const Viewer *viewer)
{
    return viewer->place < names_count(&viewer->playlist) ? names_get(&viewer->playlist, viewer->place) : "";
}

void browse_reload(Viewer *viewer, Opening opening)
{
    const char *input = browse_input(viewer);
    if (strcmp(input, "-") == 0 || path_is_special(input))
        viewer_notice(viewer, "A stream cannot be read again");
    else
        request_load(viewer, viewer->document && strcmp(viewer->document->input.text, input) == 0
                                 ? opening
                                 : OPENING_NEW);
}

static bool is_scene(const Document *document)
{
    return strcmp(document->input.text, document->options.model.text) != 0;
}

/* What the keys have changed carries over from model to model, but a scene brings its own settings. */
static void adopt(Viewer *viewer, Document *document)
{
    Document *old = viewer->document;
    Settings *settings = &viewer->shot.settings;
    if (!old || is_scene(document) || is_scene(old))
        *settings = document->options.settings;
    settings->texture = document->options.settings.texture;
    settings->up = document->options.settings.up;
    viewer->document = document;
    viewer->shot.scene = &document->scene;
    document_destroy(old);
    viewer->camera_is_first = false;
    if (viewer->opening == OPENING_NEW)
        viewer_reset_camera(viewer);
    viewer->layout = layout_for(viewer->layout.sheet, &viewer->shot);
    viewer->ruler.count = 0;
    viewer->frame_seconds = INFINITY;
    viewer_stale(viewer, STALE_PICTURE);
}

static const char *shown_name(const char *input)
{
    return strcmp(input, "-") == 0 ? "standard input" : path_name(input);
}

static void set_title(const Viewer *viewer, const char *state)
{
    Path title = path_format("%s%s - trifill", shown_name(browse_input(viewer)), state);
    Path printable;
    text_printable(title.text, printable.text, sizeof printable.text);
    SDL_SetWindowTitle(viewer->window.handle, printable.text);
}

static void announce(Viewer *viewer, bool is_first)
{
    const Document *document = viewer->document;
    const char *name = shown_name(document->input.text);
    set_title(viewer, "");
    report_warnings(&document->warnings);
    if (document->warnings.count > 0) {
        viewer_notice(viewer, "%s", document->warnings.items[0].text);
        viewer->notice.until += 3;
    } else if (is_first) {
        viewer_notice(viewer, "Press H for help");
    } else if (viewer->opening == OPENING_NEW) {
        viewer_notice(viewer, "%s (%zu of %zu)", name, viewer->place + 1, names_count(&viewer->playlist));
    } else {
        viewer_notice(viewer, "Reloaded %s", name);
    }
}

/* An OBJ file that is still being written can be a valid one: its vertices, and no faces yet. */
static bool looks_half_written(const Viewer *viewer, const Document *document)
{
    return document->warnings.file_is_cut_off ||
           (document->scene.triangle_count == 0 && viewer->document->scene.triangle_count > 0);
}

static void finish_load(Viewer *viewer)
{
    bool opened;
    Error error;
    Document *document = loader_finish(viewer->loader, &opened, &error);
    viewer->loader = NULL;
    viewer_stale(viewer, STALE_OVERLAYS);
    if (viewer->load_is_due) {
        document_destroy(document);
        return;
    }
    for (size_t i = 0; i < names_count(&document->files); i++)
        watch_add(&viewer->watch, names_get(&document->files, i));
    if (opened && viewer->opening == OPENING_CHANGED && looks_half_written(viewer, document))
        opened =
            FAIL(&error, "%s: looks half written; press Up to load it all the same", document->input.text);
    bool is_first = !viewer->document;
    if (opened) {
        adopt(viewer, document);
        announce(viewer, is_first);
        return;
    }
    document_destroy(document);
    if (is_first && names_count(&viewer->command->inputs) == 1 && !viewer->command->options.watch) {
        viewer->error = error;
        viewer->quits = viewer->failed = true;
    } else {
        viewer_problem(viewer, error.text);
        /* The last good model stays in view, and must not pass for this one. */
        set_title(viewer, " (cannot be opened)");
        if (viewer->opening == OPENING_NEW)
            viewer->notice.until = INFINITY;
    }
}

static void start_load(Viewer *viewer)
{
    const char *input = browse_input(viewer);
    if (viewer->opening == OPENING_NEW)
        watch_free(&viewer->watch);
    watch_add(&viewer->watch, input);
    watch_mark(&viewer->watch);
    viewer->load_is_due = false;
    viewer->load_started = clock_seconds();
    viewer->loader = loader_start(viewer->command, input, pool_size(viewer->composer.pool));
    if (!viewer->loader)
        viewer_problem(viewer, "out of memory");
}

void browse_update(Viewer *viewer)
{
    if (viewer->loader && loader_is_done(viewer->loader))
        finish_load(viewer);
    if (!viewer->loader && !viewer->load_is_due && viewer->command->options.watch &&
        watch_is_due(&viewer->watch, clock_seconds()))
        browse_reload(viewer, OPENING_CHANGED);
    if (!viewer->loader && viewer->load_is_due)
        start_load(viewer);
}

void browse_end(Viewer *viewer)
{
    enum { PATIENCE_MS = 1000 };
    if (viewer->loader) {
        request_load(viewer, OPENING_NEW);
        for (int waited = 0; !loader_is_done(viewer->loader); waited++) {
            /* It may be waiting on a pipe for good, and it uses what is about to be freed. */
            if (waited == PATIENCE_MS)
                _exit(EXIT_SUCCESS);
            SDL_Delay(1);
        }
        finish_load(viewer);
    }
    document_destroy(viewer->document);
    names_free(&viewer->playlist);
    watch_free(&viewer->watch);
}
