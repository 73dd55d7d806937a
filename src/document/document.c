#include "document/document.h"

#include "base/unicode.h"
#include "document/assemble.h"
#include "document/inputs.h"
#include "document/workload.h"
#include "formats/images/image_out.h"
#include "options/scene_file.h"
#include "scene/parts.h"

Document *document_create(const char *input, const Names *companions)
{
    Document *document = memory_new(1, sizeof *document);
    if (!document)
        return NULL;
    document->input = path_format("%s", input);
    for (size_t i = 0; companions && i < names_count(companions); i++) {
        if (!names_append(&document->companions, names_get(companions, i))) {
            document_destroy(document);
            return NULL;
        }
    }
    return document;
}

void document_destroy(Document *document)
{
    if (!document)
        return;
    scene_free(&document->scene);
    asset_free(&document->asset);
    for (size_t i = 0; i < document->models.count; i++)
        model_free(&document->models.items[i]);
    free(document->models.items);
    free(document->members.items);
    names_free(&document->companions);
    options_free(&document->options);
    texture_free(&document->texture);
    environment_free(&document->environment);
    names_free(&document->files);
    warnings_free(&document->warnings);
    free(document);
}

bool document_check_workload(const Document *document, bool scene_chose_size, Error *error)
{
    const Options *options = &document->options;
    Resolution size = options->resolution;
    bool only_describes = (options->info || options->list_parts) && !options->output.text[0] &&
                          options->benchmark == 0 && !options->probe.given && !options->reference.text[0];
    if (only_describes)
        return true;
    if (!options->confine)
        return workload_check_depth(&document->scene, error);
    if (scene_chose_size && !workload_check_size(size.width, size.height, options->settings.samples, error))
        return false;
    Shot shot = {&document->scene, .settings = options->settings};
    if (!workload_check_count(&shot, error))
        return false;
    shot = document_shot(document, size.width, size.height);
    return workload_check_layers(&shot, size.width, size.height, error);
}

static bool is_only_shaded_physically(const Options *options)
{
    const Settings *settings = &options->settings;
    return options->output.text[0] && options->sheet == SHEET_NONE && !options->probe.given &&
           settings->shading == SHADING_PBR && !settings->unlit && settings->filter != FILTER_VERTEX;
}

static bool list_model(Document *document, const char *path, const Scope *scope)
{
    names_add(&document->files, path);
    return ARRAY_PUSH(document->models, (Model){{path_format("%s", path), *scope}});
}

static bool list_files(Document *document, const Command *command)
{
    Options *options = &document->options;
    if (!options->model.path.text[0])
        options->model.path = bundled_model();
    bool ok = list_model(document, options->model.path.text, &options->model.scope);
    for (size_t i = 0; ok && i < names_count(&options->more_models); i++)
        ok = list_model(document, names_get(&options->more_models, i), &options->model.scope);
    for (size_t i = 0; ok && i < names_count(&document->companions); i++)
        ok = list_model(document, names_get(&document->companions, i), FROM_USER) &&
             names_append(&options->more_models, names_get(&document->companions, i));
    options->together = document->models.count > 1;
    const char *others[] = {command->style.text, options->texture.path.text, options->hdri_file.path.text};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (*others[i])
            names_add(&document->files, others[i]);
    return ok;
}

/* A model may hold a scene of its own, which counts only if the model itself was opened, and alone. */
static bool take_own_scene(Document *document, const Command *command, Error *error)
{
    const Model *first = document->models.items;
    document->is_scene = strcmp(first->file.path.text, document->input.text) != 0;
    if (document->is_scene || document->models.count > 1 || first->has_failed ||
        first->staging.scene.count == 0)
        return true;
    document->is_scene = true;
    options_free(&document->options);
    return command_options_for(command, document->input.text, first->staging.scene.items, &document->options,
                               error);
}

/* One that has failed costs only itself, unless all have. */
static bool add_models(Document *document, const Command *command, Error *error)
{
    const Model *first = document->models.items;
    for (const Model *model = first; model < first + document->models.count; model++) {
        const char *path = model->file.path.text;
        if (!warnings_take(&document->warnings, &model->warnings) ||
            (!model->has_failed &&
             !document_add(document, model, document->options.together ? path_name(path) : NULL, IDENTITY)))
            return FAIL_MEMORY_IN(error, path);
    }
    if (document->members.count == 0)
        return document->is_scene ? FAIL(error, "%s: its model %s", document->input.text, first->error.text)
                                  : FAIL(error, "%s", first->error.text);
    for (const Model *model = first; model < first + document->models.count; model++) {
        if (model->has_failed)
            warnings_add(&document->warnings, "left out %s", model->error.text);
        document->lacks_a_model |=
            model->has_failed && names_find(&command->optional, model->file.path.text) == NO_INDEX;
    }
    return true;
}

bool document_open(Document *document, const Command *command, Pool *pool, Progress progress, Error *error)
{
    /* Roughly what is left of the wait once the files are read. */
    const double building_fraction = 0.3;
    Options *options = &document->options;
    if (!command_options_for(command, document->input.text, NULL, options, error) ||
        !(list_files(document, command) || FAIL_MEMORY(error)))
        return false;
    if (document->variant.text[0])
        options->variant = document->variant;
    Model *models = document->models.items;
    size_t count = document->models.count;
    progress.after += building_fraction * (1 - progress.before - progress.after);
    models_read(models, count, options, pool, progress);
    ModelKind kind = {AXIS_AUTOMATIC};
    for (const Model *model = models; model < models + count; model++) {
        for (size_t i = 0; i < names_count(&model->files); i++)
            names_add(&document->files, names_get(&model->files, i));
        if (!model->has_failed)
            model_add_kind(model, &kind);
    }
    if (!take_own_scene(document, command, error))
        return false;
    options_settle(options, kind);
    for (size_t i = 0; i < count && is_only_shaded_physically(options); i++)
        if (!models[i].has_failed)
            palette_convert_to_gamma2(&models[i].asset.palette, pool);
    if (!progress_report(progress, 1))
        return FAIL(error, "%s: was given up", document->input.text);
    models_build(models, count, options, pool);
    bool scene_chose_size =
        !command_gives(command, "resolution") ||
        (!command_gives(command, "samples") && options->settings.samples > settings_default().samples);
    return add_models(document, command, error) && document_assemble(document, pool, error) &&
           (document_check_workload(document, scene_chose_size, error) ||
            FAIL(error, "%s: %s", document->input.text, error->text));
}

Pose scene_pose_at_step(const Scene *scene, int step, int steps)
{
    int animation = scene->pose.animation;
    return (Pose){animation,
                  animation < 0 ? 0 : scene->asset->graph.animations.items[animation].seconds * step / steps};
}

bool document_shot_of_clip(Document *document, int steps, int width, int height, Pool *pool, Shot *shot)
{
    Scene *scene = &document->scene;
    Pose pose = scene->pose;
    Scene room = {.placement = scene->placement, .bounds = scene->bounds};
    for (int step = 0; step <= steps; step++) {
        if (!scene_pose(scene, step < steps ? scene_pose_at_step(scene, step, steps) : pose, pool))
            return false;
        room.bounds = box_join(room.bounds, scene->bounds);
    }
    const Options *options = &document->options;
    *shot = (Shot){scene,
                   camera_frame(&options->camera, options->camera.index < 0 ? &room : scene,
                                options->settings.up, width, height),
                   options->settings};
    return true;
}

Shot document_shot(const Document *document, int width, int height)
{
    const Options *options = &document->options;
    return (Shot){&document->scene,
                  camera_frame(&options->camera, &document->scene, options->settings.up, width, height),
                  options->settings};
}

Path input_stem(const char *input)
{
    Path stem = path_stem(strcmp(input, "-") == 0 ? "stdin" : input);
    Path safe;
    text_printable(stem.text, safe.text, sizeof safe.text);
    for (char *at = safe.text; (at = strchr(at, '?'));)
        *at = '_';
    /* Dots alone would name a folder. */
    return safe.text[strspn(safe.text, ".")] ? safe : path_format("_%s", safe.text);
}

bool document_save(const Document *document, const Shot *shot, const Image *image, const char *path,
                   Existing existing, Pool *pool, Error *error)
{
    Options options = document->options;
    options.settings = shot->settings;
    options.look = LOOK_AUTOMATIC;
    options.camera = camera_request_for(&shot->camera);
    options.resolution = (Resolution){image->width, image->height};
    options.animation_index = document->scene.pose.animation;
    options.animation_time = options.animation_index < 0 ? -1 : document->scene.pose.seconds;
    if (document->parts_were_changed)
        options.hide = options.only = (Names){0};
    Path folder = path_folder(path);
    Bytes text = {0};
    bool ok = (!document->parts_were_changed || parts_name_hidden(&document->scene, &options.hide) ||
               FAIL_MEMORY(error)) &&
              (scene_file_print(&options, folder.text, &text) || FAIL_MEMORY_IN(error, path)) &&
              image_write(path, existing, image, shot->settings.no_background, text.items, pool, error);
    free(text.items);
    if (document->parts_were_changed)
        names_free(&options.hide);
    return ok;
}
