/* Reading a vector of a draw's triangles. */
#pragma once

#include "render/clip.h"
#include "render/frame.h"
#include "render/tiled/project.h"

/* The numbers from `first` on; lanes at and beyond `end` repeat the last one. */
INLINE Ints numbers_from(size_t first, size_t end)
{
    return ints_min(lane_numbers() + (int32_t)first, ints((int32_t)end - 1));
}

/* `stride` is the number of floats that each item has. */
INLINE Rows fetch_rows(const void *items, Ints numbers, uint32_t stride)
{
    Offsets at;
    offsets_set(&at, (Ints)((Uints)numbers * stride));
    return rows_load(items, &at);
}

INLINE Ints corner_numbers(Ints packed, int corner)
{
    return packed >> (corner * CORNER_BITS) & CORNER_MASK;
}

INLINE void fetch_vertex_numbers(const Geometry *geometry, Ints triangles, Ints vertices[3])
{
    Ints first = ints_gather(&geometry->clusters->first_vertex,
                             (triangles >> CLUSTER_SHIFT) * (int32_t)(sizeof(Cluster) / sizeof(uint32_t)));
    Ints packed = ints_gather(geometry->corners, triangles);
    for (int i = 0; i < 3; i++)
        vertices[i] = first + corner_numbers(packed, i);
}

INLINE Ints fetch_materials(const Geometry *geometry, Ints triangles)
{
    return geometry->materials ? ints_gather(geometry->materials, triangles)
                               : ints((int32_t)geometry->only_material);
}

/* Back-face culling, which also drops triangles of no area. */
INLINE Mask faces_shown(const DrawView *draw, Floats signed_area)
{
    return draw->culls_backs ? floats_less(signed_area * draw->facing, floats(0))
                             : (Mask)~floats_equal(signed_area, floats(0));
}

INLINE void broadcast_corners(const ScreenTriangle *on_screen, ScreenPoints corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] = screen_points_all(on_screen->corner[i]);
}
