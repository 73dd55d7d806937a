#include "document/document.h"

#include "base/unicode.h"
#include "document/inputs.h"
#include "formats/images/image_in.h"
#include "formats/images/image_out.h"
#include "options/scene_file.h"

#include <string.h>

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
    mesh_free(&document->mesh);
    scene_free(&document->scene);
    texture_free(&document->texture);
    names_free(&document->files);
    free(document);
}

static bool read_texture(Document *document, Error *error)
{
    const char *path = document->options.texture.text;
    Image image = {0};
    names_add(&document->files, path);
    bool ok = image_read(path, NAMED_BY_USER, &image, error) == IMAGE_READ &&
              (texture_create(&document->texture, &image) || FAIL(error, "%s: out of memory", path));
    image_free(&image);
    document->options.settings.texture = &document->texture;
    return ok;
}

bool document_read(Document *document, const Command *command, Pool *pool, Progress progress, Error *error)
{
    Options *options = &document->options;
    if (!command_options_for(command, document->input.text, options, error))
        return false;
    if (!options->model.text[0])
        options->model = bundled_model();
    names_add(&document->files, options->model.text);
    if (command->style.text[0])
        names_add(&document->files, command->style.text);
    Loading loading = {pool, progress, &document->warnings, &document->files, error};
    if (options->texture.text[0] && !read_texture(document, error))
        return false;
    if (!model_read(options->model.text, &loading, &document->mesh, &document->format))
        return strcmp(options->model.text, document->input.text) != 0 &&
               FAIL(error, "%s: its model %s", document->input.text, error->text);
    if (options->settings.texture && document->mesh.uvs.count == 0)
        warnings_add(&document->warnings, "%s: has no texture coordinates to place %s", options->model.text,
                     options->texture.text);

    if (options->compute_normals)
        ARRAY_FREE(document->mesh.normals);
    if (options->crease_angle >= 0 && document->mesh.normals.count > 0 &&
        mesh_triangle_count(&document->mesh) > 0)
        warnings_add(
            &document->warnings,
            "%s: has normals of its own, which --crease-angle leaves alone; --compute-normals ignores them",
            options->model.text);
    bool printed = document->format == FORMAT_STL_TEXT || document->format == FORMAT_STL_BINARY ||
                   document->format == FORMAT_3MF;
    if (options->settings.up == AXIS_AUTOMATIC)
        options->settings.up = options->camera.pixels ? AXIS_MINUS_Y : printed ? AXIS_Z : AXIS_Y;
    if (options->settings.samples == 0)
        options->settings.samples =
            options->benchmark > 0 && !options->output.text[0] ? 1 : settings_default().samples;
    return true;
}

bool document_build(Document *document, Pool *pool, Error *error)
{
    return scene_build(&document->scene, &document->mesh, document->options.crease_angle, pool) ||
           FAIL(error, "%s: out of memory", document->options.model.text);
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
                   Existing existing, Error *error)
{
    Options options = document->options;
    options.settings = shot->settings;
    options.camera = camera_request_for(&shot->camera);
    options.resolution = (Resolution){image->width, image->height};
    Path folder = path_folder(path);
    Bytes text = {0};
    bool ok = (scene_file_print(&options, folder.text, &text) || FAIL(error, "%s: out of memory", path)) &&
              image_write(path, existing, image, shot->settings.no_background, text.items, error);
    free(text.items);
    return ok;
}
