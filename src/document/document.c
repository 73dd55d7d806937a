#include "document/document.h"

#include "base/unicode.h"
#include "document/inputs.h"
#include "document/workload.h"
#include "formats/images/image_in.h"
#include "formats/images/image_out.h"
#include "formats/images/panorama.h"
#include "options/look.h"
#include "options/scene_file.h"
#include "render/lights.h"
#include "scene/parts.h"

Document *document_create(const char *input)
{
    Document *document = memory_new(1, sizeof *document);
    if (document)
        document->input = path_format("%s", input);
    return document;
}

void document_destroy(Document *document)
{
    if (!document)
        return;
    scene_free(&document->scene);
    asset_free(&document->asset);
    options_free(&document->options);
    texture_free(&document->texture);
    environment_free(&document->environment);
    names_free(&document->files);
    warnings_free(&document->warnings);
    free(document);
}

static bool read_texture(Document *document, Error *error)
{
    const char *path = document->options.texture.path.text;
    Image image = {0};

    bool ok = image_read(path, &document->options.texture.scope, &image, error) == IMAGE_READ &&
              (texture_create(&document->texture, &image, ALPHA_IS_OPACITY) || FAIL_MEMORY_IN(error, path));
    image_free(&image);
    document->options.settings.texture = &document->texture;
    return ok;
}

static bool read_environment(Document *document, Pool *pool, Error *error)
{
    const char *path = document->options.hdri_file.path.text;
    document->options.settings.environment = &document->environment;
    return panorama_read(path, &document->options.hdri_file.scope, &document->environment.sky, error) &&
           (environment_create(&document->environment, document->environment.sky, pool) ||
            FAIL_MEMORY_IN(error, path));
}

/* A model may hold a scene of its own, which counts only if the model itself was opened. */
static bool read_model(Document *document, const Command *command, Loading *loading)
{
    Options *options = &document->options;
    const char *input = document->input.text;
    Error *error = loading->error;
    if (!command_options_for(command, input, NULL, options, error))
        return false;
    if (!options->model.path.text[0])
        options->model.path = bundled_model();
    loading->scope = options->model.scope;
    loading->is_confined = options->confine;
    loading->is_legacy = options->settings.legacy;
    loading->variant = options->variant.text[0] ? options->variant.text : NULL;
    names_add(&document->files, options->model.path.text);
    if (command->style.text[0])
        names_add(&document->files, command->style.text);
    if (options->texture.path.text[0])
        names_add(&document->files, options->texture.path.text);
    if (options->hdri_file.path.text[0])
        names_add(&document->files, options->hdri_file.path.text);
    document->is_scene = strcmp(options->model.path.text, input) != 0;
    Staging staging;
    bool ok = model_read(options->model.path.text, loading, &document->asset, &document->format, &staging) ||
              (document->is_scene && FAIL(error, "%s: its model %s", input, error->text));
    if (ok && staging.scene.count > 0 && !document->is_scene) {
        document->is_scene = true;
        options_free(options);
        ok = command_options_for(command, input, staging.scene.items, options, error);
    }
    free(staging.scene.items);
    Format format = document->format;
    options_settle(options, (ModelKind){staging.up,
                                        format == FORMAT_GLTF || format == FORMAT_GLB ||
                                            palette_is_physical(&document->asset.palette),
                                        format == FORMAT_STEP || format == FORMAT_IGES});
    return ok;
}

static void suit_meshes_to_options(Document *document)
{
    const Options *options = &document->options;
    bool has_uvs = false;
    bool has_normals = false;
    for (size_t i = 0; i < document->asset.meshes.count; i++) {
        Mesh *mesh = &document->asset.meshes.items[i];
        if (options->compute_normals)
            ARRAY_FREE(mesh->normals);
        has_uvs |= mesh->uvs.count > 0;
        has_normals |= mesh->normals.count > 0 && mesh_triangle_count(mesh) > 0;
    }
    if (options->settings.texture && !has_uvs)
        warnings_add(&document->warnings, "%s: has no texture coordinates to place %s",
                     options->model.path.text, options->texture.path.text);
    if (options->crease_angle >= 0 && has_normals)
        warnings_add(
            &document->warnings,
            "%s: has normals of its own, which --crease-angle leaves alone; --compute-normals ignores them",
            options->model.path.text);
}

/* Hides the parts that the patterns match, or with `keep` the rest. */
static bool hide_parts(Document *document, const Names *patterns, bool keep)
{
    const Graph *graph = &document->asset.graph;
    bool *matched = memory_new(graph->nodes.count, sizeof *matched);
    if (!matched)
        return false;
    for (size_t i = 0; i < names_count(patterns); i++)
        if (!parts_match(graph, names_get(patterns, i), matched))
            warnings_add(&document->warnings, "%s: no part matches '%s'; --list-parts names them",
                         document->options.model.path.text, names_get(patterns, i));
    for (uint32_t node = 0; names_count(patterns) > 0 && node < graph->nodes.count; node++)
        if (matched[node] != keep)
            scene_hide(&document->scene, node, true);
    free(matched);
    return true;
}

static bool choose_pose(Document *document, Pose *pose, Error *error)
{
    const Options *options = &document->options;
    size_t count = document->asset.graph.animations.count;
    bool is_wanted =
        options->animation_index >= 0 || options->animation_time >= 0 || options->animation_frames > 0;
    *pose = is_wanted && count > 0 ? (Pose){MAX(options->animation_index, 0), MAX(options->animation_time, 0)}
                                   : REST_POSE;
    if (is_wanted && count == 0)
        warnings_add(&document->warnings, "%s: has no animation that can be played",
                     options->model.path.text);
    return pose->animation < (int)count || FAIL(error, "%s: has no animation %d; its %zu are counted from 0",
                                                options->model.path.text, pose->animation, count);
}

/* In the plain look, the user's environment puts the rig out, and the file's directional lights take its
 * place. */
static void settle_lights(Document *document)
{
    Settings *settings = &document->options.settings;
    const Scene *scene = &document->scene;
    size_t count = document->asset.graph.lights.count;
    if (settings_use_file_lights(settings, scene) && count > MAX_LIGHTS)
        warnings_add(&document->warnings, "%s: has %zu lights, of which only the first %d are used",
                     document->options.model.path.text, count, MAX_LIGHTS);
    if (!settings->environment || settings->lights.count > 0 || settings->file_lights ||
        options_give(&document->options, "file-lights"))
        return;
    for (int i = 0; i < scene->light_count; i++) {
        Light light = light_of(scene, NULL, &(Settings){.file_lights = true}, i);
        if (scene->lights[i].light->kind == LIGHT_DIRECTIONAL)
            settings->lights.items[settings->lights.count++] =
                (Light){placement_to_file(&scene->placement, light.position), light.color};
    }
}

/* "a, b, c", or "none". */
static Path list_of(const Names *names)
{
    Path list = path_format("%s", names_count(names) > 0 ? "" : "none");
    for (size_t i = 0; i < names_count(names); i++)
        list = path_format("%s%s%s", list.text, i > 0 ? ", " : "", names_get(names, i));
    return list;
}

static bool check_choices(Document *document, Error *error)
{
    const Options *options = &document->options;
    const Graph *graph = &document->asset.graph;
    const char *model = options->model.path.text;
    document->is_misused = true;
    if (options->variant.text[0] &&
        names_find(&document->asset.variants, options->variant.text) == NO_INDEX) {
        Path list = list_of(&document->asset.variants);
        return FAIL(error, "%s: has no variant '%s'; it has %s", model, options->variant.text, list.text);
    }
    if (options->camera.index >= (int)graph->cameras.count) {
        Path list = path_format("%s", graph->cameras.count > 0 ? "" : "none");
        for (size_t i = 0; i < graph->cameras.count; i++)
            list = path_format("%s%s%zu (%s)", list.text, i > 0 ? ", " : "", i,
                               names_get(&graph->names, graph->cameras.items[i].name));
        return FAIL(error, "%s: has no camera %d; it has %s", model, options->camera.index, list.text);
    }
    document->is_misused = false;
    return true;
}

static bool check_workload(const Document *document, const Command *command, Error *error)
{
    const Options *options = &document->options;
    Resolution size = options->resolution;
    bool only_describes = (options->info || options->list_parts) && !options->output.text[0] &&
                          options->benchmark == 0 && !options->probe.given && !options->reference.text[0];
    if (only_describes)
        return true;
    if (!options->confine)
        return workload_check_depth(&document->scene, error);
    bool scene_chose_size =
        !command_gives(command, "resolution") ||
        (!command_gives(command, "samples") && options->settings.samples > settings_default().samples);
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

bool document_open(Document *document, const Command *command, Pool *pool, Progress progress, Error *error)
{
    /* Roughly what is left of the wait once the file is read. */
    const double building_fraction = 0.3;
    const Options *options = &document->options;
    Loading loading = {pool, progress, &document->warnings, &document->files, error};
    loading.progress.after += building_fraction * (1 - progress.before - progress.after);
    Pose pose;
    if (!read_model(document, command, &loading) || !check_choices(document, error) ||
        (options->texture.path.text[0] && !read_texture(document, error)) ||
        (options->hdri_file.path.text[0] && !read_environment(document, pool, error)) ||
        !choose_pose(document, &pose, error))
        return false;
    suit_meshes_to_options(document);
    if (is_only_shaded_physically(options))
        palette_convert_to_gamma2(&document->asset.palette, pool);
    Scene *scene = &document->scene;
    bool hides = names_count(&options->hide) + names_count(&options->only) > 0;
    bool ok = progress_report(loading.progress, 1) &&
              asset_build(&document->asset, options->crease_angle, pool) &&
              scene_create(scene, &document->asset, pool) && hide_parts(document, &options->only, true) &&
              hide_parts(document, &options->hide, false) && (!hides || scene_pose(scene, REST_POSE, pool)) &&
              (pose.animation < 0 || scene_pose(scene, pose, pool));
    if (!ok)
        return FAIL_MEMORY_IN(error, options->model.path.text);
    settle_lights(document);
    if (scene->strays > 0)
        warnings_add(&document->warnings,
                     "%s: %zu stray points lie far from the rest, and are left out of the framing",
                     options->model.path.text, scene->strays);
    return check_workload(document, command, error) ||
           FAIL(error, "%s: %s", document->input.text, error->text);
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
