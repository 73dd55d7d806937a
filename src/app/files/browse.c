#include "app/files/browse.h"

#include "base/unicode.h"
#include "document/inputs.h"
#include "scene/parts.h"

#include <unistd.h>

static void request_load(Viewer *viewer, Opening opening)
{
    bool other_is_coming =
        (viewer->browser.loader || viewer->browser.load_is_due) && viewer->browser.opening == OPENING_NEW;
    viewer->browser.opening = other_is_coming ? OPENING_NEW : opening;
    viewer->browser.load_is_due = true;
    if (viewer->browser.loader)
        loader_cancel(viewer->browser.loader);
}

static void play_with_neighbours(Viewer *viewer, const char *file)
{
    Error error;
    Path folder = path_folder(file);
    Path listed = path_join(folder.text, path_name(file));
    names_free(&viewer->browser.playlist);
    if (path_is_file(file))
        list_folder(folder.text, path_has_ending(file, "trifill") ? "trifill" : MODEL_ENDINGS,
                    &viewer->browser.playlist, &error);
    size_t count = names_count(&viewer->browser.playlist);
    for (viewer->browser.place = 0; viewer->browser.place < count; viewer->browser.place++)
        if (strcmp(names_get(&viewer->browser.playlist, viewer->browser.place), listed.text) == 0)
            return;
    names_append(&viewer->browser.playlist, listed.text);
}

void browse_start(Viewer *viewer, const Names *inputs)
{
    names_free(&viewer->browser.playlist);
    viewer->browser.place = 0;
    if (names_count(inputs) == 1)
        play_with_neighbours(viewer, names_get(inputs, 0));
    for (size_t i = 0; names_count(inputs) > 1 && i < names_count(inputs); i++)
        names_add(&viewer->browser.playlist, names_get(inputs, i));
    request_load(viewer, OPENING_NEW);
}

void browse_open(Viewer *viewer, const char *path)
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
    size_t count = names_count(&viewer->browser.playlist);
    if (count < 2) {
        viewer_notice(viewer, "There is no other model");
        return;
    }
    viewer->browser.place = (viewer->browser.place + (step < 0 ? count - 1 : 1)) % count;
    request_load(viewer, OPENING_NEW);
}

const char *browse_input(const Viewer *viewer)
{
    return viewer->browser.place < names_count(&viewer->browser.playlist)
               ? names_get(&viewer->browser.playlist, viewer->browser.place)
               : "";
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

/* What the keys have changed carries over from model to model, but a scene brings its own settings. */
static void carry_settings(Viewer *viewer, const Document *document)
{
    const Document *old = viewer->document;
    const Settings *own = &document->options.settings;
    Settings *settings = &viewer->shot.settings;
    if (!old || document->is_scene || old->is_scene) {
        *settings = *own;
        return;
    }
    settings->texture = own->texture;
    settings->environment = own->environment;
    if (settings->shading == old->options.settings.shading)
        settings->shading = own->shading;
    /* Places in one model mean nothing in another. */
    if (viewer->browser.opening == OPENING_NEW) {
        settings->up = own->up;
        settings->lights = own->lights;
        settings->section.has_value = own->section.has_value;
        settings->section.value = own->section.value;
    }
}

/* A model that is loaded again keeps its pose and its hidden parts, as far as it still has them. */
static void carry_pose(Viewer *viewer, Document *document)
{
    const Document *old = viewer->document;
    const Graph *graph = &document->asset.graph;
    Names hidden = {0};
    bool *matched = old->parts_were_changed ? memory_new(graph->nodes.count, sizeof *matched) : NULL;
    document->parts_were_changed = matched && parts_name_hidden(&old->scene, &hidden);
    for (size_t i = 0; matched && i < names_count(&hidden); i++)
        parts_match(graph, names_get(&hidden, i), matched);
    for (uint32_t node = 0; matched && document->parts_were_changed && node < graph->nodes.count; node++)
        scene_hide(&document->scene, node, matched[node]);
    free(matched);
    names_free(&hidden);
    Pose pose = old->scene.pose.animation < (int)graph->animations.count ? old->scene.pose : REST_POSE;
    if (!scene_pose(&document->scene, pose, viewer->composer.pool))
        scene_clear_draws(&document->scene);
}

static void adopt(Viewer *viewer, Document *document)
{
    Resolution size = document->options.resolution;
    if (!viewer->document && document->is_scene && viewer->host.set_size)
        viewer->host.set_size(viewer->host.context, size.width, size.height);
    carry_settings(viewer, document);
    if (viewer->document && viewer->browser.opening != OPENING_NEW)
        carry_pose(viewer, document);
    facts_forget(&viewer->facts);
    replay_stop(&viewer->replay);
    document_destroy(viewer->document);
    viewer->document = document;
    viewer->shot.scene = &document->scene;
    viewer->playing &= document->scene.pose.animation >= 0;
    viewer->camera_is_first = false;
    if (viewer->browser.opening == OPENING_NEW)
        viewer_reset_camera(viewer);
    viewer->layout = layout_for(viewer->layout.sheet, &viewer->shot);
    viewer->ruler.count = viewer->targets.count = 0;
    viewer->mouse.drag = viewer->mouse.drag > DRAG_ZOOM ? DRAG_NONE : viewer->mouse.drag;
    viewer->picture.seconds = viewer->picture.moving_seconds = INFINITY;
    viewer->picture.moved_smoothly = false;
    parts_list_fill(viewer);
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
    if (viewer->host.set_title)
        viewer->host.set_title(viewer->host.context, printable.text);
}

static void announce(Viewer *viewer, bool is_first)
{
    const Document *document = viewer->document;
    const char *name = shown_name(document->input.text);
    set_title(viewer, "");
    for (size_t i = 0; i < document->warnings.listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(&document->warnings, i, text);
        Path line = path_format("warning: %s", text);
        viewer_log(viewer, line.text);
    }
    if (document->warnings.listed.count > 0) {
        viewer_notice(viewer, "%s", names_get(&document->warnings.texts, 0));
        viewer->notice.until += 3;
    } else if (is_first) {
        viewer_notice(viewer, "%s", "");
    } else if (viewer->browser.opening == OPENING_NEW) {
        viewer_notice(viewer, "%s (%zu of %zu)", name, viewer->browser.place + 1,
                      names_count(&viewer->browser.playlist));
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
    Document *document = loader_finish(viewer->browser.loader, &opened, &error);
    viewer->browser.loader = NULL;
    viewer_stale(viewer, STALE_OVERLAYS);
    if (viewer->browser.load_is_due) {
        document_destroy(document);
        return;
    }
    for (size_t i = 0; i < names_count(&document->files); i++)
        watch_add(&viewer->browser.watch, names_get(&document->files, i));
    if (opened && viewer->browser.opening == OPENING_CHANGED && looks_half_written(viewer, document))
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
        viewer->end = VIEWER_FAILED;
    } else {
        viewer_problem(viewer, error.text);
        /* The last good model stays in view, and must not pass for this one. */
        set_title(viewer, " (cannot be opened)");
        if (viewer->browser.opening == OPENING_NEW)
            viewer->notice.until = INFINITY;
    }
}

static void start_load(Viewer *viewer)
{
    const char *input = browse_input(viewer);
    if (viewer->browser.opening == OPENING_NEW)
        watch_free(&viewer->browser.watch);
    watch_add(&viewer->browser.watch, input);
    watch_mark(&viewer->browser.watch);
    viewer->browser.load_is_due = false;
    viewer->browser.load_started = viewer->now;
    viewer->browser.loader =
        loader_start(viewer->command, input, pool_size(viewer->composer.pool), viewer->host);
    if (!viewer->browser.loader)
        viewer_problem(viewer, "out of memory");
}

void browse_update(Viewer *viewer)
{
    if (viewer->browser.loader && loader_is_done(viewer->browser.loader))
        finish_load(viewer);
    if (!viewer->browser.loader && !viewer->browser.load_is_due && viewer->command->options.watch &&
        watch_is_due(&viewer->browser.watch, viewer->now))
        browse_reload(viewer, OPENING_CHANGED);
    if (!viewer->browser.loader && viewer->browser.load_is_due)
        start_load(viewer);
}

void browse_end(Viewer *viewer)
{
    enum { PATIENCE_MS = 1000 };
    if (viewer->browser.loader) {
        request_load(viewer, OPENING_NEW);
        for (int waited = 0; !loader_is_done(viewer->browser.loader); waited++) {
            /* It may be waiting on a pipe for good, and it uses what is about to be freed. */
            if (waited == PATIENCE_MS)
                _exit(EXIT_SUCCESS);
            usleep(1000);
        }
        finish_load(viewer);
    }
    document_destroy(viewer->document);
    names_free(&viewer->browser.playlist);
    watch_free(&viewer->browser.watch);
}
