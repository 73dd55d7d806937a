#include "formats/images/jpeg.h"

#include "base/memory.h"

#include <jpeglib.h>
#include <setjmp.h>

enum { QUALITY = 92 };

/* libjpeg reports an error by a call that must not return. */
typedef struct Escape {
    struct jpeg_error_mgr manager;
    jmp_buf place;
} Escape;

static void escape(j_common_ptr jpeg)
{
    longjmp(((Escape *)jpeg->err)->place, 1);
}

static void ignore_warning(UNUSED j_common_ptr jpeg)
{
}

static struct jpeg_error_mgr *prepare_escape(Escape *own)
{
    jpeg_std_error(&own->manager);
    own->manager.error_exit = escape;
    own->manager.output_message = ignore_warning;
    return &own->manager;
}

/* The four bytes are cyan, magenta, yellow and black, which Adobe's programs store as 255 less the ink. */
static uint32_t pixel_of_cmyk(uint32_t cmyk, bool is_inverted)
{
    uint32_t paper = is_inverted ? cmyk : ~cmyk;
    return 0xff000000 | pixel_scale(__builtin_bswap32(paper) >> 8, paper >> 24);
}

static bool read_rows(j_decompress_ptr jpeg, const uint8_t *bytes, size_t size, const Image *image)
{
    if (setjmp(((Escape *)jpeg->err)->place))
        return false;
    jpeg_create_decompress(jpeg);
    jpeg_mem_src(jpeg, bytes, size);
    jpeg_read_header(jpeg, TRUE);
    if ((int)jpeg->image_width != image->width || (int)jpeg->image_height != image->height)
        return false;
    jpeg->out_color_space = jpeg->num_components == 4 ? JCS_CMYK : JCS_EXT_BGRA;
    jpeg_start_decompress(jpeg);
    for (int y = 0; y < image->height; y++) {
        uint32_t *row = image_row(image, y);
        jpeg_read_scanlines(jpeg, (JSAMPROW[]){(JSAMPROW)row}, 1);
        for (int x = 0; jpeg->out_color_space == JCS_CMYK && x < image->width; x++)
            row[x] = pixel_of_cmyk(row[x], jpeg->saw_Adobe_marker);
    }
    return true;
}

bool jpeg_decode(const uint8_t *bytes, size_t size, const Image *image, Error *error)
{
    Escape own;
    struct jpeg_decompress_struct jpeg = {.err = prepare_escape(&own)};
    bool ok = read_rows(&jpeg, bytes, size, image) || FAIL(error, "JPEG loading error");
    jpeg_destroy_decompress(&jpeg);
    return ok;
}

static bool write_rows(j_compress_ptr jpeg, FILE *stream, const Image *image, uint32_t *row)
{
    if (setjmp(((Escape *)jpeg->err)->place))
        return false;
    jpeg_create_compress(jpeg);
    jpeg_stdio_dest(jpeg, stream);
    jpeg->image_width = (JDIMENSION)image->width;
    jpeg->image_height = (JDIMENSION)image->height;
    jpeg->input_components = 4;
    jpeg->in_color_space = JCS_EXT_BGRX;
    jpeg_set_defaults(jpeg);
    jpeg_set_quality(jpeg, QUALITY, TRUE);
    jpeg_start_compress(jpeg, TRUE);
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++)
            row[x] = pixel_over(image_row(image, y)[x], 0xffffffff);
        jpeg_write_scanlines(jpeg, (JSAMPROW[]){(JSAMPROW)row}, 1);
    }
    jpeg_finish_compress(jpeg);
    return true;
}

bool jpeg_write(FILE *stream, const Image *image)
{
    Escape own;
    struct jpeg_compress_struct jpeg = {.err = prepare_escape(&own)};
    uint32_t *row = memory_new((size_t)image->width, sizeof *row);
    bool ok = row && write_rows(&jpeg, stream, image, row);
    jpeg_destroy_compress(&jpeg);
    free(row);
    return ok;
}
