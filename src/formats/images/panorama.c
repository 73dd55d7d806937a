#include "formats/images/panorama.h"

#include "formats/images/image_in.h"
#include "image/srgb.h"

#include <cglm/struct.h>

typedef struct Cursor {
    const uint8_t *at, *end;
} Cursor;

/* Where a texel has each of the file's four bytes. */
static const int SHIFTS[4] = {16, 8, 0, 24};

/* Each channel by itself, in runs: a count over 128 repeats one byte, and any other brings so many. */
static bool read_runs(Cursor *in, Rgbe *row, int width)
{
    for (int channel = 0; channel < 4; channel++) {
        for (int x = 0; x < width;) {
            int code = in->at < in->end ? *in->at++ : 0;
            int count = code > 128 ? code - 128 : code;
            int step = code <= 128;
            if (count == 0 || count > width - x || (step ? count : 1) > in->end - in->at)
                return false;
            for (int i = 0; i < count; i++)
                row[x++] |= (Rgbe)in->at[i * step] << SHIFTS[channel];
            in->at += step ? count : 1;
        }
    }
    return true;
}

/* Whole texels, among which 1, 1, 1, n repeats the one before. */
static bool read_plain(Cursor *in, Rgbe *row, int width)
{
    for (int x = 0, shift = 0; x < width; in->at += 4) {
        if (in->end - in->at < 4)
            return false;
        bool repeats = x > 0 && memcmp(in->at, "\1\1\1", 3) == 0;
        for (int left = repeats ? in->at[3] << shift : 0; left > 0 && x < width; left--, x++)
            row[x] = row[x - 1];
        for (int channel = 0; !repeats && channel < 4; channel++)
            row[x] |= (Rgbe)in->at[channel] << SHIFTS[channel];
        x += !repeats;
        shift = repeats ? MIN(shift + 8, 16) : 0;
    }
    return true;
}

static bool read_row(Cursor *in, Rgbe *row, int width)
{
    bool has_runs =
        in->end - in->at >= 4 && in->at[0] == 2 && in->at[1] == 2 && (in->at[2] << 8 | in->at[3]) == width;
    in->at += has_runs ? 4 : 0;
    bool ok = has_runs ? read_runs(in, row, width) : read_plain(in, row, width);
    /* Exponents are limited, so that no sum of texels underflows or overflows. */
    for (int x = 0; x < width; x++)
        row[x] = row[x] >> 24 < 68 ? 0 : MIN(row[x] >> 24, 168) << 24 | (row[x] & 0xffffff);
    return ok;
}

/* Each EXPOSURE line is a factor that was multiplied into the pixels, and each COLORCORR line one for each
 * channel. Dividing them out gives the light again. */
static void undo_exposure(const char *header, const char *end, const Panorama *panorama)
{
    Float3 factors = glms_vec3_one();
    for (const char *line = header; line < end; line = strchr(line, '\n') + 1) {
        bool by_channel = strncmp(line, "COLORCORR=", 10) == 0;
        if (!by_channel && strncmp(line, "EXPOSURE=", 9) != 0)
            continue;
        char *at = strchr(line, '=') + 1;
        for (int i = 0; i < 3; i++) {
            double factor = strtod(at, by_channel ? &at : NULL);
            if (factor > 0)
                factors.raw[i] = (float)CLAMP(factors.raw[i] * factor, 1e-12, 1e12);
        }
    }
    size_t count = glms_vec3_eq(factors, 1) ? 0 : (size_t)panorama->width * (size_t)panorama->height;
    for (Rgbe *texel = panorama->texels; texel < panorama->texels + count; texel++)
        *texel = rgbe_pack(glms_vec3_clamp(glms_vec3_div(rgbe_unpack(*texel), factors), 0, 1e12f));
}

static bool decode_radiance(const Bytes *file, const char *name, Panorama *panorama, Error *error)
{
    const char *unix_end = strstr(file->items, "\n\n");
    const char *line = unix_end                        ? unix_end + 2
                       : strstr(file->items, "\n\r\n") ? strstr(file->items, "\n\r\n") + 3
                                                       : "";
    char *at = NULL;
    long height = (*line == '-' || *line == '+') && line[1] == 'Y' ? strtol(line + 2, &at, 10) : 0;
    long width = at && strncmp(at, " +X", 3) == 0 ? strtol(at + 3, &at, 10) : 0;
    if (width <= 0 || height <= 0 || !(at = strchr(at, '\n')))
        return FAIL(error, "%s: the header does not end with a size such as '-Y 512 +X 1024'", name);
    if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE)
        return FAIL(error, "%s: %ldx%ld pixels is over the limit of 16,384 pixels a side", name, width,
                    height);
    if (memmem(file->items, (size_t)(line - file->items), "_xyze", 5))
        return FAIL(error, "%s: holds XYZ colours; only RGB can be read", name);
    if ((size_t)(width * height) > 64 * file->count)
        return FAIL(error, "%s: is cut off: it is too short for %ldx%ld pixels", name, width, height);
    *panorama = (Panorama){memory_new((size_t)(width * height), sizeof(Rgbe)), (int)width, (int)height};
    if (!panorama->texels)
        return FAIL_MEMORY_IN(error, name);
    Cursor in = {(const uint8_t *)at + 1, (const uint8_t *)file->items + file->count};
    for (long y = 0; y < height; y++)
        if (!read_row(&in, panorama->texels + (*line == '-' ? y : height - 1 - y) * width, (int)width))
            return FAIL(error, "%s: byte %td: row %ld is damaged or cut off", name,
                        (const char *)in.at - file->items, y);
    undo_exposure(file->items, line, panorama);
    return true;
}

/* A zero byte follows the file's. */
static bool panorama_decode(const Bytes *file, const char *name, Panorama *panorama, Error *error)
{
    *panorama = (Panorama){0};
    if (strncmp(file->items, "#?", 2) == 0)
        return decode_radiance(file, name, panorama, error);
    if (strncmp(file->items, "v/1\1", 4) == 0)
        return FAIL(error, "%s: is an OpenEXR picture; convert it to Radiance's .hdr", name);
    Image image = {0};
    bool ok = image_decode(file->items, file->count, name, &image, error) == IMAGE_READ;
    *panorama = (Panorama){image.pixels, image.width, image.height};
    float light[256];
    for (int level = 0; level < 256; level++)
        light[level] = srgb_decode((float)level / 255);
    for (int y = 0; ok && y < image.height; y++) {
        for (int x = 0; x < image.width; x++) {
            uint32_t pixel = image_row(&image, y)[x];
            panorama->texels[(size_t)y * (size_t)image.width + (size_t)x] =
                rgbe_pack((Float3){{light[pixel >> 16 & 255], light[pixel >> 8 & 255], light[pixel & 255]}});
        }
    }
    return ok;
}

bool panorama_read(const char *path, const Scope *scope, Panorama *panorama, Error *error)
{
    *panorama = (Panorama){0};
    Source source;
    Bytes file = {0};
    bool ok = source_open(&source, path, scope, error) && image_read_bytes(&source, &file, error) &&
              image_check_size(&file, path, scope, error) && panorama_decode(&file, path, panorama, error);
    source_close(&source);
    free(file.items);
    return ok;
}
