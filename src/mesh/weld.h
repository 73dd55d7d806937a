/* Finding the vertices that lie at the same position. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

static inline bool same_position(Float3 a, Float3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline uint32_t position_hash(Float3 position)
{
    static const uint64_t factors[3] = {0x9e3779b97f4a7c15u, 0xbf58476d1ce4e5b9u, 0x94d049bb133111ebu};
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        float value = position.raw[axis] + 0.0f; /* -0 becomes 0 */
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        hash += bits * factors[axis];
    }
    return (uint32_t)((hash ^ hash >> 29) * factors[0] >> 32);
}

/* For each vertex its position's id: the first vertex at its position. The caller frees it; NULL without
 * memory. */
uint32_t *weld_positions(const Mesh *mesh, Pool *pool);

/* Merges most repeats among positions that fit in cache, in place. Gives each its new number, and returns how
 * many are left. Most repeats in a file are near each other, so this leaves a fifth of the work to
 * mesh_weld(). */
size_t weld_nearby(Float3 *positions, size_t count, uint32_t *numbers);

/* Leaves one vertex at each position of a mesh that has only triangles, and no other data per vertex. */
bool mesh_weld(Mesh *mesh, Pool *pool);
