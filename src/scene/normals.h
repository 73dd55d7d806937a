/* A normal for every corner of a mesh. */
#pragma once

#include "base/pool.h"
#include "scene/mesh.h"
#include "scene/packed_normal.h"

/* A crease angle that is chosen to suit the mesh. */
#define CREASE_AUTOMATIC (-1.0)

static inline bool normal_is_usable(Double3 normal)
{
    double squared = double3_dot(normal, normal);
    return squared > 0 && isfinite(squared);
}

/* The file's normals where they are usable. Elsewhere, the sum of the cross products of the faces that meet
 * at the corner's position and are joined to its face by edges that bend no more than `crease_angle` degrees.
 * The caller frees the result; NULL when memory runs out. */
PackedNormal *vertex_normals(const Mesh *mesh, double crease_angle, Pool *pool);

/* Turns the file's normals round if nearly all point into their faces, which would leave both sides dark. */
bool normals_repair_reversed(Mesh *mesh);
