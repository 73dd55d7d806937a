/* libpng compresses on one core, so it only writes the chunks here. Bands of rows are compressed apart, each
 * up to a whole byte, and one after another they are a valid zlib stream. */
#include "formats/images/png_out.h"

#include "base/memory.h"
#include "config.h"
#include "formats/common/shared_library.h"

#include <png.h>
#include <zlib.h>

#if HAS_ISAL
#include <isa-l/igzip_lib.h>
#include <pthread.h>
#endif

enum { BAND_BYTES = 1 << 17, BANDS_AT_ONCE = 64 };

typedef struct Band {
    ARRAY(uint8_t) deflated; /* empty if memory ran out */
    uLong checksum;
    size_t size; /* before deflating */
} Band;

typedef struct Encoding {
    const Image *image;
    bool transparent;
    size_t row_size; /* with the byte that names its filter */
    int band_height;
    int top; /* of the first of `bands` */
    Band bands[BANDS_AT_ONCE];
} Encoding;

/* The output knows the cause: it is a full disk, or the like. */
static void png_failed(png_structp png, UNUSED png_const_charp message)
{
    png_longjmp(png, 1);
}

/* PNG wants colours that are not multiplied by alpha. */
static void pack_row(const uint32_t *pixels, int width, bool transparent, uint8_t *out)
{
    for (int x = 0; x < width; x++) {
        uint32_t pixel = transparent ? pixel_straight(pixels[x]) : pixels[x];
        for (int shift = 16; shift >= 0; shift -= 8)
            *out++ = (uint8_t)(pixel >> shift);
        if (transparent)
            *out++ = (uint8_t)(pixel >> 24);
    }
}

/* Rendered pictures are smooth, so the differences from the row above compress well. `rows` has room for the
 * band, and for the row above it. */
static void filter_band(const Encoding *job, int top, int height, uint8_t *rows)
{
    size_t size = job->row_size;
    for (int y = MAX(top - 1, 0); y < top + height; y++)
        pack_row(image_row(job->image, y), job->image->width, job->transparent,
                 rows + (size_t)(y + 1 - top) * size + 1);
    for (uint8_t *row = rows; row < rows + (size_t)height * size; row += size) {
        row[0] = PNG_FILTER_VALUE_UP;
        for (size_t i = 1; i < size; i++)
            row[i] = (uint8_t)(row[size + i] - row[i]);
    }
}

/* Runs alone get near the best size, in a tenth of the time. */
static void deflate_with_zlib(uint8_t *rows, bool is_last, Band *band)
{
    enum { MEMORY_LEVEL = 8 };
    z_stream stream = {.avail_in = (uInt)band->size,
                       .next_out = band->deflated.items,
                       .avail_out = (uInt)band->deflated.capacity};
    stream.next_in = rows;
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL, Z_RLE) == Z_OK) {
        deflate(&stream, is_last ? Z_FINISH : Z_SYNC_FLUSH);
        band->deflated.count = stream.total_out;
    }
    band->checksum = adler32(1, rows, (uInt)band->size);
    deflateEnd(&stream);
}

#if HAS_ISAL
/* Intel's ISA-L is four times as fast as zlib, and its result is smaller. It is loaded, not linked, so that
 * neither the wheel nor a user of the static library needs it. */
static void *libisal;
#define ISAL(function) SHARED_FUNCTION(libisal, function)

static void load_isal(void)
{
    static const char *const names[] = {"libisal.so.2", "libisal.2.dylib", NULL};
    libisal = shared_library_load(names);
}

static void deflate_with_isal(uint8_t *rows, bool is_last, Band *band)
{
    struct {
        struct isal_zstream stream;
        uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
    } *own = malloc(sizeof *own);
    if (!own)
        return;
    struct isal_zstream *stream = &own->stream;
    ISAL(isal_deflate_stateless_init)(stream);
    stream->level = 1;
    stream->level_buf = own->tables;
    stream->level_buf_size = sizeof own->tables;
    stream->next_in = rows;
    stream->avail_in = (uint32_t)band->size;
    stream->next_out = band->deflated.items;
    stream->avail_out = (uint32_t)band->deflated.capacity;
    stream->end_of_stream = is_last;
    stream->flush = is_last ? NO_FLUSH : FULL_FLUSH;
    if (ISAL(isal_deflate_stateless)(stream) == COMP_OK)
        band->deflated.count = stream->total_out;
    band->checksum = ISAL(isal_adler32)(1, rows, band->size);
    free(own);
}
#endif

static void deflate_band(uint8_t *rows, bool is_last, Band *band)
{
#if HAS_ISAL
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_isal);
    if (libisal) {
        deflate_with_isal(rows, is_last, band);
        return;
    }
#endif
    deflate_with_zlib(rows, is_last, band);
}

static void compress_band(void *context, size_t first, UNUSED size_t end, UNUSED int worker)
{
    enum { FLUSH_BYTES = 64 };
    Encoding *job = context;
    Band *band = &job->bands[first];
    int top = job->top + (int)first * job->band_height;
    int height = MIN(job->band_height, job->image->height - top);
    band->size = (size_t)height * job->row_size;
    band->deflated.count = 0;
    uint8_t *rows = memory_new((size_t)height + 1, job->row_size);
    if (rows && ARRAY_RESERVE(band->deflated, compressBound(band->size) + FLUSH_BYTES)) {
        filter_band(job, top, height, rows);
        deflate_band(rows, top + height == job->image->height, band);
    }
    free(rows);
}

static bool write_pixels(png_structp png, Encoding *job, Pool *pool)
{
    static const png_byte name[] = "IDAT";
    static const png_byte zlib_head[] = {0x78, 0x01};
    png_write_chunk(png, name, zlib_head, sizeof zlib_head);
    uLong checksum = adler32(0, NULL, 0);
    for (; job->top < job->image->height; job->top += BANDS_AT_ONCE * job->band_height) {
        int count = MIN((job->image->height - job->top - 1) / job->band_height + 1, BANDS_AT_ONCE);
        pool_run(pool, (size_t)count, 1, compress_band, job);
        for (const Band *band = job->bands; band < job->bands + count; band++) {
            if (band->deflated.count == 0)
                return false;
            png_write_chunk(png, name, band->deflated.items, band->deflated.count);
            checksum = adler32_combine(checksum, band->checksum, (z_off_t)band->size);
        }
    }
    png_byte zlib_tail[4];
    png_save_uint_32(zlib_tail, (png_uint_32)checksum);
    png_write_chunk(png, name, zlib_tail, sizeof zlib_tail);
    return true;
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

static bool write_chunks(png_structp png, png_infop info, Encoding *job, const char *scene_text, Pool *pool)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_set_IHDR(png, info, (png_uint_32)job->image->width, (png_uint_32)job->image->height, 8,
                 job->transparent ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (scene_text)
        add_scene(png, info, scene_text);
    png_write_info(png, info);
    if (!write_pixels(png, job, pool))
        return false;
    png_write_chunk(png, (png_const_bytep) "IEND", NULL, 0);
    return true;
}

bool image_write_png(FILE *stream, const Image *image, bool transparent, const char *scene_text, Pool *pool)
{
    Encoding job = {image, transparent, 1 + (size_t)image->width * (transparent ? 4 : 3)};
    job.band_height = (int)(BAND_BYTES / job.row_size) + 1;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, png_failed, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    if (info)
        png_init_io(png, stream);
    bool ok = info && write_chunks(png, info, &job, scene_text, pool);
    png_destroy_write_struct(&png, &info);
    for (int i = 0; i < BANDS_AT_ONCE; i++)
        free(job.bands[i].deflated.items);
    return ok;
}
