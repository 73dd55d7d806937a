#include "formats/textures.h"

#include "formats/images/image_in.h"

#include <string.h>
#include <strings.h>

static bool is_named(ImageName image)
{
    return image.name && image.name[0];
}

static bool locate_image(Reader *reader, const char *folder, const char *name, Path *found)
{
    if ((folder && strcmp(folder, reader->folder.text) != 0 && reader_locate(reader, folder, name, found)) ||
        reader_locate(reader, reader->folder.text, name, found))
        return true;
    /* Textures are often converted after the model was written. */
    static const char *const endings[] = {"png", "jpg"};
    for (size_t i = 0; i < COUNT_OF(endings) && *path_ending(name); i++) {
        Path renamed = path_format("%.*s%s", (int)(path_ending(name) - name), name, endings[i]);
        if (!path_has_ending(name, endings[i]) &&
            reader_locate(reader, folder ? folder : reader->folder.text, renamed.text, found))
            return true;
    }
    return false;
}

void reader_note_image(Reader *reader, const char *folder, const char *name)
{
    Path path;
    if (locate_image(reader, folder, name, &path))
        names_add(reader->loading->files, path.text);
}

/* Leaves `image` empty if it cannot be had. */
static bool load_image(Reader *reader, const char *folder, ImageName wanted, Image *image)
{
    if (!is_named(wanted))
        return true;
    Error error;
    Path path;
    ImageResult result;
    if (wanted.bytes) {
        result = image_decode(wanted.bytes, wanted.size, wanted.name, image, &error);
    } else if (locate_image(reader, folder, wanted.name, &path)) {
        if (strncasecmp(path_ending(path.text), path_ending(wanted.name), strlen(path_ending(path.text))) !=
            0)
            READER_WARN(reader, "texture '%s' was not found; using %s", wanted.name, path.text);
        names_add(reader->loading->files, path.text);
        result = image_read(path.text, NAMED_IN_FILE, image, &error);
    } else {
        READER_WARN(reader, "texture '%s' was not found; looked in %s/ and its texture folders", wanted.name,
                    folder ? folder : reader->folder.text);
        return true;
    }
    if (result == IMAGE_BROKEN)
        READER_WARN(reader, "left out texture %s", error.text);
    return result != IMAGE_TOO_LARGE || READER_FAIL(reader, "texture %s", error.text);
}

static bool has_alpha(const Image *image)
{
    for (size_t i = 0; i < image->stride * (size_t)image->height; i++)
        if (image->pixels[i] >> 24 != 255)
            return true;
    return false;
}

/* A mask with no alpha of its own is grey. */
static void apply_mask(const Image *image, const Image *mask)
{
    int shift = has_alpha(mask) ? 24 : 8;
    for (int y = 0; y < image->height; y++) {
        uint32_t *row = image_row(image, y);
        const uint32_t *mask_row = image_row(mask, y * mask->height / image->height);
        for (int x = 0; x < image->width; x++)
            row[x] = (row[x] & 0xffffff) | mask_row[x * mask->width / image->width] >> shift << 24;
    }
}

static bool add_texture(Reader *reader, Image *image, const Image *mask, AlphaUse alpha, uint32_t *number)
{
    if (mask->pixels && !image->pixels) {
        if (!image_resize(image, mask->width, mask->height, reader->loading->error))
            return false;
        image_fill(image, 0xffffffff);
    }
    if (!image->pixels)
        return true;
    if (mask->pixels)
        apply_mask(image, mask);
    for (size_t i = 0; alpha == ALPHA_IGNORED && i < image->stride * (size_t)image->height; i++)
        image->pixels[i] |= 0xff000000;
    Palette *palette = &reader->mesh->palette;
    if (!ARRAY_RESERVE(palette->textures, palette->textures.count + 1))
        return false;
    Texture *texture = &palette->textures.items[palette->textures.count];
    if (!texture_create(texture, image))
        return false;
    if (texture->layer != LAYER_OPAQUE && alpha != ALPHA_AS_FOUND)
        texture->layer = alpha == ALPHA_CUTS_OUT ? LAYER_CUTOUT : LAYER_BLENDED;
    *number = (uint32_t)palette->textures.count++;
    return true;
}

bool reader_texture(Reader *reader, const TextureRequest *request, uint32_t *number)
{
    *number = NO_INDEX;
    ImageName mask_name = request->mask;
    if (is_named(request->color) && is_named(mask_name) && strcmp(request->color.name, mask_name.name) == 0)
        mask_name.name = NULL;
    if (reader->loading->names_only || (!is_named(request->color) && !is_named(mask_name)))
        return true;
    Path key = path_format("%d\n%s\n%s\n%s", (int)request->alpha,
                           is_named(request->color) ? request->color.name : "",
                           is_named(mask_name) ? mask_name.name : "", request->folder ? request->folder : "");
    uint32_t known = names_add(&reader->texture_keys, key.text);
    if (known == NO_INDEX)
        return READER_FAIL_MEMORY(reader);
    if (known < reader->texture_numbers.count) {
        *number = reader->texture_numbers.items[known];
        return true;
    }
    Image image = {0};
    Image mask = {0};
    bool ok = load_image(reader, request->folder, request->color, &image) &&
              load_image(reader, request->folder, mask_name, &mask);
    if (ok && !(add_texture(reader, &image, &mask, request->alpha, number) &&
                ARRAY_PUSH(reader->texture_numbers, *number)))
        ok = READER_FAIL_MEMORY(reader);
    image_free(&image);
    image_free(&mask);
    return ok;
}
