/* Making a freshly read mesh sound. Everything after these steps may trust its position indices. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

/* Cuts each polygon into triangles that stay inside it. Drops the triangles, lines and points that use a
 * vertex which is missing or not finite, and counts them in `dropped`. Sets the bounds.
 * False when memory runs out. */
bool mesh_tidy(Mesh *mesh, Pool *pool, size_t *dropped);

/* Whether the mesh is so far from zero, for its size, that floats have lost its detail. */
bool mesh_is_far_off(const Mesh *mesh);

/* Scales a huge or tiny mesh by a power of two, which is exact, so that products of lengths fit in floats. */
void mesh_moderate_size(Mesh *mesh);
