#include "formats/images/image_out.h"

#include "formats/images/png_out.h"

#include <SDL_image.h>

enum { JPEG_QUALITY = 92 };

/* SDL_image does not notice a write that fails, but the stream remembers. */
static size_t write_to_stream(SDL_RWops *to, const void *bytes, size_t size, size_t count)
{
    return fwrite(bytes, size, count, to->hidden.unknown.data1);
}

/* SDL_image asks for the position, to go back to after a failure. A pipe has none, and nothing needs it. */
static Sint64 refuse_to_seek(SDL_RWops *stream, Sint64 offset, int whence)
{
    (void)stream;
    (void)offset;
    (void)whence;
    return -1;
}

static bool write_jpeg(FILE *stream, const Image *image)
{
    SDL_Surface *surface =
        SDL_CreateRGBSurfaceWithFormat(0, image->width, image->height, 24, SDL_PIXELFORMAT_RGB24);
    if (!surface)
        return false;
    for (int y = 0; y < image->height; y++) {
        uint8_t *out = (uint8_t *)surface->pixels + (size_t)y * (size_t)surface->pitch;
        for (int x = 0; x < image->width; x++) {
            uint32_t pixel = pixel_over(image_row(image, y)[x], 0xffffffff);
            for (int shift = 16; shift >= 0; shift -= 8)
                *out++ = (uint8_t)(pixel >> shift);
        }
    }
    SDL_RWops to = {.seek = refuse_to_seek, .write = write_to_stream, .hidden.unknown.data1 = stream};
    bool ok = IMG_SaveJPG_RW(surface, &to, 0, JPEG_QUALITY) == 0;
    SDL_FreeSurface(surface);
    return ok;
}

bool image_write(const char *path, Existing existing, const Image *image, bool transparent,
                 const char *scene_text, Pool *pool, Error *error)
{
    Output output;
    if (!output_open(&output, path, existing, error))
        return false;
    bool complete = path_has_ending(path, "jpg jpeg")
                        ? write_jpeg(output.stream, image)
                        : image_write_png(output.stream, image, transparent, scene_text, pool);
    return output_finish(&output, complete, error);
}
