#include "formats/images/image_in.h"

#include "formats/common/budget.h"
#include "formats/images/image_size.h"
#include "formats/images/jpeg.h"

#include <limits.h>

bool image_read_bytes(const Source *source, Bytes *bytes, Error *error)
{
    return source->size <= INT_MAX ? source_read_all(source, bytes, error)
                                   : FAIL(error, "%s: is too large to be an image", source->name);
}

/* A TGA has no mark of its own; but other kinds are sometimes named .tga. */
static bool looks_like_tga(const uint8_t *bytes, size_t size, const char *name)
{
    return path_has_ending(name, "tga") && size > 1 && bytes[1] <= 1;
}

double image_claimed_pixels(const void *bytes, size_t size, const char *name)
{
    ImageSize claimed;
    bool is_usable = size > 0 &&
                     image_claimed_size(bytes, size, looks_like_tga(bytes, size, name), &claimed) &&
                     MAX(claimed.width, claimed.height) <= MAX_IMAGE_SIDE;
    return is_usable ? (double)claimed.width * claimed.height : 0;
}

bool image_check_size(const Bytes *file, const char *name, const Scope *scope, Error *error)
{
    double pixels = image_claimed_pixels(file->items, file->count, name);
    Budget budget = {scope->trust == CONFINED, (double)file->count};
    return (budget_claim_texels(&budget, pixels, error) &&
            memory_check_room(pixels * DECODING_BYTES_PER_PIXEL, error)) ||
           FAIL(error, "%s: %s", name, error->text);
}

/* NULL for the formats that are left to SDL2_image. */
static ImageDecoder *decoder_for(const uint8_t *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\x89PNG", 4) == 0)
        return png_decode;
    if (size >= 2 && memcmp(bytes, "\xff\xd8", 2) == 0)
        return jpeg_decode;
    if (size >= 4 && memcmp(bytes, "DDS ", 4) == 0)
        return dds_decode;
    return size >= 12 && memcmp(bytes, "RIFF", 4) == 0 && memcmp(bytes + 8, "WEBP", 4) == 0 ? webp_decode
                                                                                            : NULL;
}

ImageResult image_decode(const void *bytes, size_t size, const char *name, Image *image, Error *error)
{
    bool is_tga = looks_like_tga(bytes, size, name);
    ImageSize claimed;
    bool has_size = size <= INT_MAX && image_claimed_size(bytes, size, is_tga, &claimed);
    ImageDecoder *decode =
        has_size && claimed.width > 0 && claimed.height > 0 ? decoder_for(bytes, size) : NULL;
    if (has_size && MAX(claimed.width, claimed.height) > MAX_IMAGE_SIDE) {
        error_set(error, "%s: %ux%u pixels is over the limit of 16,384 pixels a side", name, claimed.width,
                  claimed.height);
        return IMAGE_TOO_LARGE;
    }
    if (decode && !image_resize(image, (int)claimed.width, (int)claimed.height, error)) {
        error_set(error, "%s: %s", name, error->text);
        return IMAGE_TOO_LARGE;
    }
    if (has_size &&
        (decode ? decode(bytes, size, image, error) : sdl_decode(bytes, size, is_tga, image, error)))
        return IMAGE_READ;
    image_free(image);
    if (size >= 24 && memcmp(bytes, "version https://git-lfs", 23) == 0)
        error_set(error, "%s: is a Git LFS pointer, not the image; run `git lfs pull`", name);
    else
        error_set(error, "%s: cannot be read as an image: %s", name,
                  size == 0  ? "the file is empty"
                  : has_size ? error->text
                             : "its format is unknown, or it states no size");
    return IMAGE_BROKEN;
}

ImageResult image_read(const char *path, const Scope *scope, Image *image, Error *error)
{
    Source source;
    if (!source_open(&source, path, scope, error))
        return IMAGE_BROKEN;
    Bytes bytes = {0};
    ImageResult result = IMAGE_BROKEN;
    if (image_read_bytes(&source, &bytes, error) && image_check_size(&bytes, path, scope, error))
        result = image_decode(bytes.items, bytes.count, path, image, error);
    free(bytes.items);
    source_close(&source);
    return result;
}
