/* Getting a vector of triangles ready for their pixels: the vertex shader, and the attribute planes that
 * interpolate its results.
 */
#pragma once

#include "render/tiled/fetch.h"
#include "render/tiled/pass.h"
#include "render/tiled/planes.h"
#include "shaders_cpu/common/varyings.h"

#define prepare_triangles LANES_NAME(prepare_triangles)
#define write_attribute_planes LANES_NAME(write_attribute_planes)

/* A triangle's first corner, in pixels, from which its planes count; and its material. */
typedef struct Origin {
    Floats x, y;
    Ints material;
} Origin;

/* The plane of 1 / w comes first, then the frame's varyings in the order of their slots, and then, if edges
 * are drawn, the distances to the three sides.
 *
 * A varying v is not linear on the screen, but (v - v0) / w is, where v0 is its value at the first corner.
 * Its plane holds the slopes of that, and v0: so a value that is the same at all corners stays exact. */
typedef struct Prepared {
    Origin origin;
    Plane planes[1 + SLOTS + 3];
    ScreenPoints screen[3];
    Floats facing; /* of each triangle's draw */
} Prepared;

/* How many floats one triangle's planes take when they are stored: a row of four for the origin, and one for
 * each plane. */
static inline int attribute_plane_floats(const Frame *frame)
{
    return 4 * (2 + __builtin_popcount(frame->varyings) + (frame->lighting.edges ? 3 : 0));
}

/* `entries` are as in the tile's `visible`. */
void prepare_triangles(const Frame *frame, const Tile *tile, Ints entries, Prepared *out);

/* Stores the planes of each lane's triangle, one after the other. */
void write_attribute_planes(const Frame *frame, const Prepared *prepared, float *attribute_planes);
