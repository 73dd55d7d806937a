/* Area-weighted vertex normals, split at creases: one for every corner of a mesh. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"
#include "mesh/normals/packed_normal.h"

/* The mesh's smoothing groups, or else a crease angle that is chosen to suit it. */
#define CREASE_AUTOMATIC (-1.0)

static inline bool normal_is_usable(Double3 normal)
{
    double squared = double3_dot(normal, normal);
    return squared > 0 && isfinite(squared);
}

/* No direction packs to this. */
#define NORMAL_VARIES UINT32_MAX

/* Most vertices have one normal. The entries of their corners are never touched, and so take no memory. */
typedef struct Normals {
    PackedNormal *of_vertex; /* or NORMAL_VARIES */
    PackedNormal *of_corner;
} Normals;

static inline PackedNormal corner_normal(const Normals *normals, const Mesh *mesh, size_t corner)
{
    PackedNormal shared = normals->of_vertex[mesh->corners[CHANNEL_POSITION].items[corner]];
    return shared == NORMAL_VARIES ? normals->of_corner[corner] : shared;
}

/* The file's normals where they are usable. Elsewhere, the sum of the cross products of the faces that meet
 * at the corner's position and are joined to its face by edges that bend no more than `crease_angle` degrees.
 * False when memory runs out; to be freed either way. */
bool vertex_normals(const Mesh *mesh, double crease_angle, Pool *pool, Normals *normals);
void normals_free(Normals *normals);

/* One angle for all of a model's meshes, so that they look alike. */
double suitable_crease(const Mesh *meshes, size_t count);
/* Turns the file's normals round if nearly all point into their faces, which would leave both sides dark. */
bool normals_repair_reversed(Mesh *mesh);
