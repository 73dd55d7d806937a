#include "cli/array_out.h"

#include "base/output.h"
#include "formats/bytes.h"
#include "render/inspect/show.h"

/* The whole header is a multiple of 64 bytes, of which 10 come before its text. */
static void write_header(FILE *stream, int width, int height, bool has_channels)
{
    enum { TEXT_SIZE = 118 };
    char text[TEXT_SIZE];
    snprintf(text, sizeof text, "{'descr': '%cf4', 'fortran_order': False, 'shape': (%d, %d%s), }",
             HOST_IS_BIG_ENDIAN ? '>' : '<', height, width, has_channels ? ", 3" : "");
    fprintf(stream, "\x93NUMPY\1%c%c%c%-*s\n", 0, TEXT_SIZE, 0, TEXT_SIZE - 1, text);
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
    write_header(output.stream, width, height, normals);
    for (Region band = {0, 0, width, 0}; ok && band.top < height; band.top += band.height) {
        Visibility seen;
        band.height = MIN(BAND_PIXELS / width, height - band.top);
        ok = renderer_see(renderer, &own, width, height, band, &seen) ||
             FAIL(error, "%s: out of memory", path);
        if (ok)
            write_band(output.stream, &seen, band, normals);
    }
    return output_finish(&output, ok, error);
}
