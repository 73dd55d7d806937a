#include "formats/images/png_out.h"

#include "base/memory.h"

#include <png.h>
#include <zlib.h>

/* The output knows the cause: it is a full disk, or the like. */
static void png_failed(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

/* PNG wants colours that are not multiplied by alpha. */
static void pack_row(const uint32_t *pixels, int width, bool transparent, uint8_t *out)
{
    for (int x = 0; x < width; x++) {
        uint32_t alpha = pixels[x] >> 24;
        bool partial = transparent && alpha > 0 && alpha < 255;
        for (int shift = 16; shift >= 0; shift -= 8) {
            uint32_t level = pixels[x] >> shift & 255;
            *out++ = (uint8_t)(partial ? MIN((level * 255 + alpha / 2) / alpha, 255) : level);
        }
        if (transparent)
            *out++ = (uint8_t)alpha;
    }
}

static void add_scene(png_structp png, png_infop info, const char *scene_text)
{
    /* The plain kind of chunk is Latin-1. */
    bool ascii = true;
    for (const char *at = scene_text; *at; at++)
        ascii &= (uint8_t)*at < 0x80;
    char keyword[] = SCENE_KEYWORD;
    png_text text = {.compression = ascii ? PNG_TEXT_COMPRESSION_NONE : PNG_ITXT_COMPRESSION_NONE,
                     .key = keyword,
                     .text = (char *)scene_text};
    png_set_text(png, info, &text, 1);
}

static bool encode_png(png_structp png, png_infop info, const Image *image, bool transparent,
                       const char *scene_text)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_IHDR(png, info, (png_uint_32)image->width, (png_uint_32)image->height, 8,
                 transparent ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    /* Rendered pictures are smooth: one filter and run lengths get near the best size in a tenth of the time.
     */
    png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_UP);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_level(png, Z_BEST_SPEED);
    if (scene_text)
        add_scene(png, info, scene_text);
    png_write_info(png, info);
    for (int y = 0; y < image->height; y++) {
        uint8_t row[4 * MAX_IMAGE_SIDE];
        pack_row(image_row(image, y), image->width, transparent, row);
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    return true;
}

bool image_write_png(FILE *stream, const Image *image, bool transparent, const char *scene_text)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, png_failed, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        png_init_io(png, stream);
    bool ok = info && encode_png(png, info, image, transparent, scene_text);
    png_destroy_write_struct(&png, &info);
    return ok;
}
