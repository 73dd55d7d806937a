/* Where the helper's two halves meet: the C++ that talks to OpenCASCADE, and the C that builds the model.
 * Lengths are in millimetres. The functions of a Builder end the process with a message when memory runs out.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Builder Builder;

/* In sRGB. */
typedef struct CadColor {
    bool is_given;
    float rgb[3], alpha;
} CadColor;

/* The triangles of one face, or the segments of one curve. Its indices count from 0, within it. */
typedef struct CadPatch {
    const double *positions;
    const float *normals; /* zero where the surface has none; NULL for a curve */
    size_t vertex_count;
    const uint32_t *corners, *edge_ends;
    size_t corner_count, edge_end_count;
    CadColor color;
} CadPatch;

#define CAD_NONE UINT32_MAX

/* These return the new thing's number. A matrix is three rows of four. */
uint32_t builder_add_mesh(Builder *builder, const CadPatch *patches, size_t count);
uint32_t builder_add_node(Builder *builder, const char *name, uint32_t parent, const double matrix[12],
                          uint32_t mesh);
void builder_warn(Builder *builder, const char *text);
__attribute__((noreturn)) void builder_fail(const char *text);

/* Reads standard input, whose whole text is given too. */
void cad_read(Builder *builder, const char *text, size_t size, bool is_iges, int threads);

#ifdef __cplusplus
}
#endif
