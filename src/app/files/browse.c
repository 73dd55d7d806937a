#include "app/files/browse.h"

#include "base/unicode.h"
#include "document/assemble.h"
#include "document/inputs.h"
#include "scene/parts.h"

#include <unistd.h>

static void request_load(Browser *browser, Opening opening)
{
    if (opening == OPENING_NEW)
        browser->variant.text[0] = '\0';
    bool other_is_coming = (browser->loader || browser->load_is_due) && browser->opening == OPENING_NEW;
    browser->opening = other_is_coming ? OPENING_NEW : opening;
    browser->load_is_due = true;
    if (browser->loader)
        loader_cancel(browser->loader);
}

static void play_with_neighbours(Browser *browser, const char *file)
{
    Error error;
    Path folder = path_folder(file);
    Path listed = path_join(folder.text, path_name(file));
    names_free(&browser->playlist);
    if (path_is_file(file))
        list_folder(folder.text, path_has_ending(file, "trifill") ? "trifill" : MODEL_ENDINGS,
                    &browser->playlist, &error);
    size_t count = names_count(&browser->playlist);
    for (browser->place = 0; browser->place < count; browser->place++)
        if (strcmp(names_get(&browser->playlist, browser->place), listed.text) == 0)
            return;
    names_append(&browser->playlist, listed.text);
}

void browse_start(Browser *browser, const Names *inputs)
{
    names_free(&browser->playlist);
    names_free(&browser->companions);
    browser->place = 0;
    if (names_count(inputs) == 1)
        play_with_neighbours(browser, names_get(inputs, 0));
    for (size_t i = 0; names_count(inputs) > 1 && i < names_count(inputs); i++)
        names_add(&browser->playlist, names_get(inputs, i));
    request_load(browser, OPENING_NEW);
}

void browse_open(Browser *browser, Stage *stage, const char *path)
{
    Names inputs = {0};
    Error error;
    error_set(&error, "%s: the folder has no models", path);
    if (path_is_folder(path))
        list_folder(path, MODEL_ENDINGS, &inputs, &error);
    else
        names_add(&inputs, path);
    if (names_count(&inputs) > 0)
        browse_start(browser, &inputs);
    else
        stage_problem(stage, error.text);
    names_free(&inputs);
}

void browse_join(Browser *browser, Stage *stage, const char *path)
{
    Path bundled = bundled_model();
    const char *input = browse_input(browser);
    if (path_is_same_file(input, bundled.text) && names_count(&browser->companions) == 0) {
        browse_open(browser, stage, path);
    } else if (strcmp(input, "-") == 0 || path_is_special(input)) {
        stage_notice(stage, "Nothing can be added to a stream, which cannot be read again");
    } else {
        Error error;
        if (path_is_folder(path) ? list_folder(path, MODEL_ENDINGS, &browser->companions, &error)
                                 : names_append(&browser->companions, path) || FAIL_MEMORY(&error))
            browse_reload(browser, stage, OPENING_JOINED);
        else
            stage_problem(stage, error.text);
    }
}

void browse_next_variant(Browser *browser, Stage *stage)
{
    const Names *variants = &stage->document->asset.variants;
    if (names_count(variants) == 0) {
        stage_notice(stage, "This model has no variants");
        return;
    }
    uint32_t now = names_find(variants, stage->document->options.variant.text);
    browser->variant =
        path_format("%s", names_get(variants, now == NO_INDEX ? 0 : (now + 1) % names_count(variants)));
    browse_reload(browser, stage, OPENING_AGAIN);
}

void browse_step(Browser *browser, Stage *stage, int step)
{
    size_t count = names_count(&browser->playlist);
    if (count < 2) {
        stage_notice(stage, "There is no other model");
        return;
    }
    names_free(&browser->companions);
    browser->place = (browser->place + (step < 0 ? count - 1 : 1)) % count;
    request_load(browser, OPENING_NEW);
}

const char *browse_input(const Browser *browser)
{
    return browser->place < names_count(&browser->playlist) ? names_get(&browser->playlist, browser->place)
                                                            : "";
}

void browse_reload(Browser *browser, Stage *stage, Opening opening)
{
    const char *input = browse_input(browser);
    if (strcmp(input, "-") == 0 || path_is_special(input))
        stage_notice(stage, "A stream cannot be read again");
    else
        request_load(browser, stage->document && strcmp(stage->document->input.text, input) == 0
                                  ? opening
                                  : OPENING_NEW);
}

/* What the keys have changed carries over from model to model, but a scene brings its own settings. */
static void carry_settings(const Browser *browser, Stage *stage, const Document *document)
{
    const Document *old = stage->document;
    const Settings *own = &document->options.settings;
    Settings *settings = &stage->shot.settings;
    if (!old || document->is_scene || old->is_scene) {
        *settings = *own;
        return;
    }
    settings->texture = own->texture;
    settings->environment = own->environment;
    if (settings->shading == old->options.settings.shading)
        settings->shading = own->shading;
    if (settings->feature_edges == old->options.settings.feature_edges)
        settings->feature_edges = own->feature_edges;
    /* Places in one model mean nothing in another. */
    if (browser->opening == OPENING_NEW) {
        settings->up = own->up;
        settings->lights = own->lights;
        settings->section.has_value = own->section.has_value;
        settings->section.value = own->section.value;
    }
}

static void carry_colors(Document *old, Document *document, Pool *pool)
{
    Names unused = document->options.part_colors;
    document->options.part_colors = old->options.part_colors;
    old->options.part_colors = unused;
    document->options.color_by = old->options.color_by;
    document->colors_were_changed = document_repaint(document, pool);
}

/* A model that is loaded again keeps its pose, its colours and its hidden parts, as far as it still has them.
 */
static void carry_pose(Stage *stage, Document *document)
{
    Document *old = stage->document;
    if (old->colors_were_changed)
        carry_colors(old, document, stage->composer.pool);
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
    if (!scene_pose(&document->scene, pose, stage->composer.pool))
        scene_clear_draws(&document->scene);
}

static const char *shown_name(const char *input)
{
    return strcmp(input, "-") == 0 ? "standard input" : path_name(input);
}

static void set_title(const Browser *browser, const Stage *stage, const char *state)
{
    Path title = path_format("%s%s - trifill", shown_name(browse_input(browser)), state);
    Path printable;
    text_printable(title.text, printable.text, sizeof printable.text);
    if (stage->host.set_title)
        stage->host.set_title(stage->host.context, printable.text);
}

static void announce(const Browser *browser, Stage *stage, bool is_first)
{
    const Document *document = stage->document;
    const char *name = shown_name(document->input.text);
    Path more = path_format(" and %zu more", document->members.count - 1);
    set_title(browser, stage, document->members.count > 1 ? more.text : "");
    for (size_t i = 0; i < document->warnings.listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(&document->warnings, i, text);
        Path line = path_format("warning: %s", text);
        stage_log(stage, line.text);
    }
    if (document->warnings.listed.count > 0) {
        stage_notice(stage, "%s", names_get(&document->warnings.texts, 0));
        stage->notice.until += 3;
    } else if (is_first) {
        stage_notice(stage, "%s", "");
    } else if (browser->opening == OPENING_NEW) {
        stage_notice(stage, "%s (%zu of %zu)", name, browser->place + 1, names_count(&browser->playlist));
    } else if (browser->opening == OPENING_JOINED) {
        stage_notice(stage, "%zu models together", document->members.count);
    } else if (browser->variant.text[0]) {
        stage_notice(stage, "Variant: %s", browser->variant.text);
    } else {
        stage_notice(stage, "Reloaded %s", name);
    }
}

void browse_adopt(Browser *browser, Stage *stage, Document *document)
{
    bool is_first = !stage->document;
    Resolution size = document->options.resolution;
    if (is_first && document->is_scene && stage->host.set_size)
        stage->host.set_size(stage->host.context, size.width, size.height);
    carry_settings(browser, stage, document);
    if (!is_first && browser->opening != OPENING_NEW)
        carry_pose(stage, document);
    document_destroy(stage->document);
    stage->document = document;
    stage->shot.scene = &document->scene;
    stage->camera_is_first = false;
    if (browser->opening <= OPENING_JOINED)
        stage_reset_camera(stage);
    stage->layout = layout_for(stage->layout.sheet, &stage->shot);
    stage->targets.count = 0;
    stage_stale(stage, STALE_PICTURE);
    announce(browser, stage, is_first);
}

/* An OBJ file that is still being written can be a valid one: its vertices, and no faces yet. */
static bool looks_half_written(const Stage *stage, const Document *document)
{
    return document->warnings.file_is_cut_off ||
           (document->scene.triangle_count == 0 && stage->document->scene.triangle_count > 0);
}

Document *browse_take_loaded(Browser *browser, Stage *stage)
{
    if (!browser->loader || !loader_is_done(browser->loader))
        return NULL;
    bool opened;
    Error error;
    Document *document = loader_finish(browser->loader, &opened, &error);
    browser->loader = NULL;
    stage_stale(stage, STALE_OVERLAYS);
    if (browser->load_is_due) {
        document_destroy(document);
        return NULL;
    }
    for (size_t i = 0; i < names_count(&document->files); i++)
        watch_add(&browser->watch, names_get(&document->files, i));
    if (opened && browser->opening == OPENING_CHANGED && looks_half_written(stage, document))
        opened =
            FAIL(&error, "%s: looks half written; press Up to load it all the same", document->input.text);
    if (opened)
        return document;
    document_destroy(document);
    if (!stage->document && names_count(&browser->command->inputs) == 1 && !browser->command->options.watch) {
        browser->error = error;
        browser->has_failed = true;
    } else {
        stage_problem(stage, error.text);
        /* The last good model stays in view, and must not pass for this one. */
        set_title(browser, stage, " (cannot be opened)");
        if (browser->opening == OPENING_NEW)
            stage->notice.until = INFINITY;
    }
    return NULL;
}

static void start_load(Browser *browser, Stage *stage)
{
    const char *input = browse_input(browser);
    if (browser->opening == OPENING_NEW)
        watch_free(&browser->watch);
    watch_add(&browser->watch, input);
    watch_mark(&browser->watch);
    browser->load_is_due = false;
    browser->load_started = stage->now;
    Document *document = document_create(input, &browser->companions);
    if (document)
        document->variant = browser->variant;
    browser->loader = loader_start(browser->command, document, pool_size(stage->composer.pool), stage->host);
    if (!browser->loader)
        stage_problem(stage, "out of memory");
}

void browse_update(Browser *browser, Stage *stage)
{
    if (!browser->loader && !browser->load_is_due && browser->command->options.watch &&
        watch_is_due(&browser->watch, stage->now))
        browse_reload(browser, stage, OPENING_CHANGED);
    if (!browser->loader && browser->load_is_due)
        start_load(browser, stage);
}

void browse_end(Browser *browser)
{
    enum { PATIENCE_MS = 1000 };
    if (browser->loader) {
        loader_cancel(browser->loader);
        for (int waited = 0; !loader_is_done(browser->loader); waited++) {
            /* It may be waiting on a pipe for good, and it uses what is about to be freed. */
            if (waited == PATIENCE_MS)
                _exit(EXIT_SUCCESS);
            usleep(1000);
        }
        document_destroy(loader_finish(browser->loader, &(bool){0}, &browser->error));
    }
    names_free(&browser->playlist);
    names_free(&browser->companions);
    watch_free(&browser->watch);
}
