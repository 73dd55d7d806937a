/* Getting a vector of triangles ready for their pixels: the shader's first half, and planes of its results.
 */
#pragma once

#include "render/tiled/fetch.h"
#include "render/tiled/planes.h"
#include "shaders_cpu/varyings.h"

#define prepare_triangles LANES_NAME(prepare_triangles)

/* The planes of a triangle, in this order. The frame's varyings follow, and then, if edges are drawn, the
 * distances to the three sides. */
enum {
    PLANE_ORIGIN, /* not a plane: the first corner's x and y, and the material's number */
    PLANE_WEIGHT, /* 1 / w */
    PLANE_VARYINGS,
    MAX_PLANES = PLANE_VARYINGS + MAX_VARYINGS + 3,
};

/* A varying v is not linear on the screen, but (v - v0) / w is, where v0 is its value at the first corner.
 * Its plane holds the slopes of that, and v0: so a value that is the same at all corners stays exact. */
typedef struct Prepared {
    Plane planes[MAX_PLANES];
    Varyings corners[3];
    Floats weights[3]; /* 1 / w at the corners */
} Prepared;

static inline int plane_count(const Frame *frame)
{
    return PLANE_VARYINGS + frame->varying_count + (frame->edges ? 3 : 0);
}

/* `pieces` is NULL, or has for each lane the piece to stand in for the whole triangle, or NULL. */
void prepare_triangles(const Frame *frame, Ints triangles, const ScreenTriangle *const *pieces,
                       Prepared *out);

/* The same piece in every lane. */
INLINE void prepare_piece(const Frame *frame, const ScreenTriangle *piece, Prepared *out)
{
    const ScreenTriangle *pieces[LANES];
    for (int lane = 0; lane < LANES; lane++)
        pieces[lane] = piece;
    prepare_triangles(frame, ints((int32_t)piece->triangle), piece->clipped ? pieces : NULL, out);
}
