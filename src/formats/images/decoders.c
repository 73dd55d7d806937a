/* PNG and WebP through their own libraries. Each writes bytes in the order blue, green, red, alpha,
 * which on a little-endian machine is an Image's 0xAARRGGBB. */
#include "formats/images/decoders.h"

#include "base/memory.h"

#include <png.h>
#include <webp/decode.h>

typedef struct Unread {
    const uint8_t *bytes;
    size_t size;
} Unread;

static void take_png_bytes(png_structp png, png_bytep to, size_t count)
{
    Unread *unread = png_get_io_ptr(png);
    if (count > unread->size)
        png_error(png, "the file ends early");
    memcpy(to, unread->bytes, count);
    *unread = (Unread){unread->bytes + count, unread->size - count};
}

static void fail_png(png_structp png, const char *cause)
{
    error_set(png_get_error_ptr(png), "Error reading the PNG file: %s", cause);
    png_longjmp(png, 1);
}

/* Most are about colour profiles, and colours are used as they are stored. */
static void ignore_png_warning(UNUSED png_structp png, UNUSED const char *warning)
{
}

static bool read_png_rows(png_structp png, png_infop info, const Image *image)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_read_info(png, info);
    if ((int)png_get_image_width(png, info) != image->width ||
        (int)png_get_image_height(png, info) != image->height)
        png_error(png, "it states two sizes");
    png_set_expand(png);
    png_set_strip_16(png);
    png_set_gray_to_rgb(png);
    png_set_bgr(png);
    png_set_add_alpha(png, 255, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    while (passes-- > 0)
        for (int y = 0; y < image->height; y++)
            png_read_row(png, (png_bytep)image_row(image, y), NULL);
    return true;
}

bool png_decode(const uint8_t *bytes, size_t size, const Image *image, Error *error)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, fail_png, ignore_png_warning);
    png_infop info = png_create_info_struct(png);
    Unread unread = {bytes, size};
    png_set_read_fn(png, &unread, take_png_bytes);
    bool ok = info ? read_png_rows(png, info, image) : FAIL_MEMORY(error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}

bool webp_decode(const uint8_t *bytes, size_t size, const Image *image, Error *error)
{
    int width;
    int height;
    size_t stride = image->stride * sizeof *image->pixels;
    return (WebPGetInfo(bytes, size, &width, &height) && width == image->width && height == image->height &&
            WebPDecodeBGRAInto(bytes, size, (uint8_t *)image->pixels, stride * (size_t)height,
                               (int)stride)) ||
           FAIL(error, "Failed to decode WEBP");
}
