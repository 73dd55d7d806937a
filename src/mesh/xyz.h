/* One point in one vector of the portable lanes, for the loops that touch every corner while a model loads.
 * The fourth lane holds whatever follows in memory. */
#pragma once

#include "lanes/maths.h"
#include "mesh/mesh.h"

_Static_assert(LANES == 4, "not for code that is compiled per instruction set");

typedef Floats Xyz;

typedef struct XyzBox {
    Xyz low, high;
} XyzBox;

INLINE Xyz xyz_load(const Float3 *point)
{
#ifdef __SANITIZE_THREAD__ /* which cannot know that the fourth lane, another task's, is never used */
    return (Xyz){point->x, point->y, point->z};
#else
    return floats_load((const float *)point);
#endif
}

INLINE Xyz mesh_xyz(const Mesh *mesh, size_t corner)
{
    return xyz_load(&mesh->positions.items[mesh->corners[CHANNEL_POSITION].items[corner]]);
}

/* For loops over all triangles. Files seldom list vertices in the order in which faces use them.
 * Returns the vertex that it asked for, which is soon to be used. */
INLINE size_t mesh_prefetch(const Mesh *mesh, size_t triangle)
{
    enum { AHEAD = 3 * 48 };
    const Indices *corners = &mesh->corners[CHANNEL_POSITION];
    size_t vertex = corners->items[MIN(3 * triangle + AHEAD + triangle % 3, corners->count - 1)];
    __builtin_prefetch(corners->items + MIN(3 * triangle + 4 * (size_t)AHEAD, corners->count - 1));
    vertex = MIN(vertex, mesh->positions.count);
    __builtin_prefetch(mesh->positions.items + vertex);
    return vertex;
}

INLINE Float3 float3_of_xyz(Xyz v)
{
    return (Float3){{v[0], v[1], v[2]}};
}

/* Only a finite number times zero is zero. */
INLINE bool xyz_is_finite(Xyz v)
{
    return (mask_bits(floats_equal(v * 0, floats(0))) & 7) == 7;
}

INLINE XyzBox xyz_box_empty(void)
{
    return (XyzBox){floats(INFINITY), floats(-INFINITY)};
}

INLINE XyzBox xyz_box_join(XyzBox a, XyzBox b)
{
    return (XyzBox){floats_min(a.low, b.low), floats_max(a.high, b.high)};
}

INLINE XyzBox xyz_box_with(XyzBox box, Xyz point)
{
    return xyz_box_join(box, (XyzBox){point, point});
}

INLINE Box box_of_xyz(XyzBox box)
{
    return (Box){float3_of_xyz(box.low), float3_of_xyz(box.high)};
}

INLINE float xyz_dot(Xyz a, Xyz b)
{
    Xyz product = a * b;
    return product[0] + product[1] + product[2];
}

INLINE Xyz xyz_rotate(Xyz v)
{
    return (Xyz){v[1], v[2], v[0], v[0]};
}

/* The cross product of two edges: a triangle's normal, as long as twice its area. */
INLINE Xyz xyz_face_cross(Xyz a, Xyz b, Xyz c)
{
    return xyz_rotate((b - a) * xyz_rotate(c - a) - xyz_rotate(b - a) * (c - a));
}
