/* Finding the vertices that lie at the same position. */
#pragma once

#include "base/pool.h"
#include "scene/mesh.h"

#include <string.h>

static inline bool same_position(Float3 a, Float3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline uint32_t position_hash(Float3 position)
{
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        float value = position.raw[axis] + 0.0f; /* -0 becomes 0 */
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ hash >> 32 ^ bits) * 0x9e3779b97f4a7c15u;
    }
    return (uint32_t)(hash >> 32);
}

/* For each vertex its site: the first vertex at its position. The caller frees it; NULL without memory. */
uint32_t *weld_sites(const Mesh *mesh, Pool *pool);

/* Leaves one vertex at each position of a mesh that has only triangles, and no other data per vertex. */
bool mesh_weld(Mesh *mesh, Pool *pool);
