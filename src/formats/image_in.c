#include "formats/image_in.h"

#include "base/path.h"
#include "formats/bytes.h"

#include <SDL_image.h>

typedef struct Size {
    uint32_t width, height;
} Size;

static Size jpeg_size(const uint8_t *bytes, size_t size)
{
    for (size_t at = 2; at + 9 < size && bytes[at] == 0xff;) {
        uint8_t marker = bytes[at + 1];
        bool starts_frame = marker >> 4 == 0xc && marker != 0xc4 && marker != 0xc8 && marker != 0xcc;
        if (starts_frame)
            return (Size){read_u16(bytes + at + 7, true), read_u16(bytes + at + 5, true)};
        at += marker == 0xff ? 1 : 2u + read_u16(bytes + at + 2, true);
    }
    return (Size){0};
}

/* What the header claims, so that an image over the limit is refused before memory is taken for it.
 * Zero for the rarer formats, which are measured once they are decoded. */
static Size claimed_size(const uint8_t *bytes, size_t size, const char *name)
{
    if (size < 26)
        return (Size){0};
    if (memcmp(bytes, "\x89PNG", 4) == 0)
        return (Size){read_u32(bytes + 16, true), read_u32(bytes + 20, true)};
    if (memcmp(bytes, "\xff\xd8", 2) == 0)
        return jpeg_size(bytes, size);
    if (memcmp(bytes, "GIF8", 4) == 0)
        return (Size){read_u16(bytes + 6, false), read_u16(bytes + 8, false)};
    if (memcmp(bytes, "BM", 2) == 0 && read_u32(bytes + 14, false) >= 40) {
        uint32_t height = read_u32(bytes + 22, false);
        return (Size){read_u32(bytes + 18, false), MIN(height, 0 - height)};
    }
    if (path_has_ending(name, "tga") && bytes[1] <= 1)
        return (Size){read_u16(bytes + 12, false), read_u16(bytes + 14, false)};
    return (Size){0};
}

static bool within_limit(Size size, const char *name, Error *error)
{
    return (size.width <= MAX_IMAGE_SIDE && size.height <= MAX_IMAGE_SIDE) ||
           FAIL(error, "%s: %ux%u pixels is over the limit of 16,384 pixels a side", name, size.width,
                size.height);
}

static bool copy_surface(const SDL_Surface *surface, const char *name, Image *image, Error *error)
{
    if (!within_limit((Size){(uint32_t)surface->w, (uint32_t)surface->h}, name, error))
        return false;
    if (!image_resize(image, surface->w, surface->h, error))
        return FAIL(error, "%s: %s", name, error->text);
    for (int y = 0; y < surface->h; y++)
        memcpy(image_row(image, y), (const char *)surface->pixels + (size_t)y * (size_t)surface->pitch,
               4 * (size_t)surface->w);
    return true;
}

/* Colours are used as stored, and libpng would print complaints about many a PNG's colour profile. */
static bool without_profile(const uint8_t *png, size_t size, Bytes *copy)
{
    enum { SIGNATURE_SIZE = 8, CHUNK_FRAME = 12 };
    for (size_t at = SIGNATURE_SIZE; at + CHUNK_FRAME < size && memcmp(png, "\x89PNG", 4) == 0;) {
        size_t end = at + CHUNK_FRAME + read_u32(png + at, true);
        if (end < size && memcmp(png + at + 4, "iCCP", 4) == 0)
            return ARRAY_APPEND(*copy, png, at) && ARRAY_APPEND(*copy, png + end, size - end);
        at = end;
    }
    return false;
}

static SDL_Surface *load_surface(const uint8_t *bytes, size_t size, const char *name)
{
    /* A TGA has no mark of its own; but other kinds are sometimes named .tga. */
    const char *type = path_has_ending(name, "tga") && size > 1 && bytes[1] <= 1 ? "TGA" : NULL;
    Bytes copy = {0};
    SDL_RWops *stream = without_profile(bytes, size, &copy) ? SDL_RWFromConstMem(copy.items, (int)copy.count)
                                                            : SDL_RWFromConstMem(bytes, (int)size);
    SDL_Surface *decoded = IMG_LoadTyped_RW(stream, 1, type);
    free(copy.items);
    SDL_Surface *surface = decoded ? SDL_ConvertSurfaceFormat(decoded, SDL_PIXELFORMAT_ARGB8888, 0) : NULL;
    SDL_FreeSurface(decoded);
    return surface;
}

ImageResult image_decode(const void *bytes, size_t size, const char *name, Image *image, Error *error)
{
    if (!within_limit(claimed_size(bytes, size, name), name, error))
        return IMAGE_TOO_LARGE;
    SDL_Surface *surface = size > 0 && size <= INT_MAX ? load_surface(bytes, size, name) : NULL;
    ImageResult result = IMAGE_BROKEN;
    if (surface && surface->w > 0 && surface->h > 0)
        result = copy_surface(surface, name, image, error) ? IMAGE_READ : IMAGE_TOO_LARGE;
    else if (size >= 24 && memcmp(bytes, "version https://git-lfs", 23) == 0)
        error_set(error, "%s: is a Git LFS pointer, not the image; run `git lfs pull`", name);
    else
        error_set(error, "%s: cannot be read as an image: %s", name,
                  size == 0 ? "the file is empty" : SDL_GetError());
    SDL_FreeSurface(surface);
    return result;
}

ImageResult image_read(const char *path, Trust trust, Image *image, Error *error)
{
    Source source;
    if (!source_open(&source, path, trust, error))
        return IMAGE_BROKEN;
    Bytes bytes = {0};
    ImageResult result = IMAGE_BROKEN;
    if (source.size > INT_MAX)
        error_set(error, "%s: is too large to be an image", path);
    else if (source_read_all(&source, &bytes, error))
        result = image_decode(bytes.items, bytes.count, path, image, error);
    free(bytes.items);
    source_close(&source);
    return result;
}
