#include "cli/array_out.h"

#include "base/files/output.h"
#include "base/files/source.h"
#include "formats/common/bytes.h"
#include "render/inspect/show.h"

/* A header is a multiple of 64 bytes, of which 10 come before its text. */
enum { HEADER_SIZE = 128, TEXT_START = 10, TEXT_SIZE = HEADER_SIZE - TEXT_START };

static void make_header(char header[HEADER_SIZE + 1], long width, long height, bool has_channels)
{
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "{'descr': '%cf4', 'fortran_order': False, 'shape': (%ld, %ld%s), }",
             HOST_IS_BIG_ENDIAN ? '>' : '<', height, width, has_channels ? ", 3" : "");
    snprintf(header, HEADER_SIZE + 1, "\x93NUMPY\1%c%c%c%-*s\n", 0, TEXT_SIZE, 0, TEXT_SIZE - 1, text);
}

bool array_could_be_ours(const char *path)
{
    Source source;
    Error error;
    char found[HEADER_SIZE + 1] = "";
    if (source_open(&source, path, FROM_FILE, &error))
        source_read(&source, 0, found, HEADER_SIZE, NULL);
    source_close(&source);
    char *at = strchr(found + TEXT_START, '(');
    long height = at ? strtol(at + 1, &at, 10) : 0;
    long width = at && *at ? strtol(at + 1, &at, 10) : 0;
    bool has_channels = at && *at == ',';
    char ours[HEADER_SIZE + 1];
    make_header(ours, width, height, has_channels);
    /* Points are a table with 3 or 6 numbers to a row or to a column. */
    bool holds_points =
        has_channels ? width == 1 || height == 1 : width == 3 || width == 6 || height == 3 || height == 6;
    return memcmp(found, ours, HEADER_SIZE) == 0 && !holds_points && MAX(width, height) <= MAX_IMAGE_SIDE;
}

static void write_band(FILE *stream, const Visibility *seen, Region band, bool normals)
{
    for (int i = 0; i < band.width * band.height; i++) {
        float inverse_depth = seen->inverse_depth[i];
        Float3 value = {{NAN, NAN, NAN}};
        if (normals && seen->triangles[i] != NO_INDEX)
            value = float3_of(
                normal_at(seen->frame, seen->triangles[i], i % band.width, i / band.width, inverse_depth));
        else if (!normals && inverse_depth != INFINITELY_FAR)
            value.x = (float)depth_in_file(seen->frame, inverse_depth);
        fwrite(value.raw, sizeof(float), normals ? 3 : 1, stream);
    }
}

bool array_write(const char *path, Renderer *renderer, const Shot *shot, int width, int height, Error *error)
{
    enum { BAND_PIXELS = 1 << 22 };
    Output output;
    if (!output_open(&output, path, EXISTING_REPLACE, error))
        return false;
    Shot own = *shot;
    own.settings.visibility = VISIBILITY_ZBUFFER;
    bool normals = shot->settings.show == SHOW_NORMALS;
    bool ok = true;
    char header[HEADER_SIZE + 1];
    make_header(header, width, height, normals);
    fwrite(header, 1, HEADER_SIZE, output.stream);
    for (Region band = {0, 0, width, 0}; ok && band.top < height; band.top += band.height) {
        Visibility seen;
        band.height = MIN(BAND_PIXELS / width, height - band.top);
        ok = renderer_see(renderer, &own, width, height, band, &seen) || FAIL_MEMORY_IN(error, path);
        if (ok)
            write_band(output.stream, &seen, band, normals);
    }
    return output_finish(&output, ok, error);
}
