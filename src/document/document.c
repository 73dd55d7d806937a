#include "document/document.h"

#include "base/unicode.h"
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
