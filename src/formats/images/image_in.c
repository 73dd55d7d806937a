#include "formats/images/image_in.h"

#include "base/files/path.h"
#include "formats/common/budget.h"
#include "formats/common/bytes.h"
#include "formats/images/image_size.h"

#include <SDL_image.h>

static bool within_limit(ImageSize size, const char *name, Error *error)
{
    return (size.width <= MAX_IMAGE_SIDE && size.height <= MAX_IMAGE_SIDE) ||
           FAIL(error, "%s: %ux%u pixels is over the limit of 16,384 pixels a side", name, size.width,
                size.height);
}

static bool copy_surface(const SDL_Surface *surface, const char *name, Image *image, Error *error)
{
    if (!within_limit((ImageSize){(uint32_t)surface->w, (uint32_t)surface->h}, name, error))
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

static SDL_Surface *load_surface(const uint8_t *bytes, size_t size, const char *type)
{
    Bytes copy = {0};
    SDL_RWops *stream = without_profile(bytes, size, &copy) ? SDL_RWFromConstMem(copy.items, (int)copy.count)
                                                            : SDL_RWFromConstMem(bytes, (int)size);
    SDL_Surface *decoded = IMG_LoadTyped_RW(stream, 1, type);
    free(copy.items);
    SDL_Surface *surface = decoded ? SDL_ConvertSurfaceFormat(decoded, SDL_PIXELFORMAT_ARGB8888, 0) : NULL;
    SDL_FreeSurface(decoded);
    return surface;
}

void image_load_codec(const void *bytes, size_t size)
{
    static const struct {
        char start[3];
        int codec;
    } codecs[] = {{"\xff\xd8", IMG_INIT_JPG},
                  {"\x89P", IMG_INIT_PNG},
                  {"RI", IMG_INIT_WEBP},
                  {"II", IMG_INIT_TIF},
                  {"MM", IMG_INIT_TIF}};
    for (size_t i = 0; size >= 2 && i < COUNT_OF(codecs); i++)
        if (memcmp(bytes, codecs[i].start, 2) == 0)
            IMG_Init(codecs[i].codec);
}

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

ImageResult image_decode(const void *bytes, size_t size, const char *name, Image *image, Error *error)
{
    bool is_tga = looks_like_tga(bytes, size, name);
    ImageSize claimed;
    bool has_size = size <= INT_MAX && image_claimed_size(bytes, size, is_tga, &claimed);
    if (has_size && !within_limit(claimed, name, error))
        return IMAGE_TOO_LARGE;
    SDL_Surface *surface = has_size ? load_surface(bytes, size, is_tga ? "TGA" : NULL) : NULL;
    ImageResult result = IMAGE_BROKEN;
    if (surface && surface->w > 0 && surface->h > 0)
        result = copy_surface(surface, name, image, error) ? IMAGE_READ : IMAGE_TOO_LARGE;
    else if (size >= 24 && memcmp(bytes, "version https://git-lfs", 23) == 0)
        error_set(error, "%s: is a Git LFS pointer, not the image; run `git lfs pull`", name);
    else
        error_set(error, "%s: cannot be read as an image: %s", name,
                  size == 0  ? "the file is empty"
                  : has_size ? SDL_GetError()
                             : "its format is unknown, or it states no size");
    SDL_FreeSurface(surface);
    return result;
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
