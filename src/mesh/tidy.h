/* Making a freshly read mesh sound. Everything after these steps may trust its position indices. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

typedef enum Tidied { TIDIED, TIDYING_OUT_OF_MEMORY, TIDYING_POLYGON_TOO_TANGLED } Tidied;

/* Cuts each polygon into triangles that stay inside it. Drops the triangles, lines and points that use a
 * vertex which is missing or not finite, and counts them in `dropped`. Sets the bounds. */
Tidied mesh_tidy(Mesh *mesh, Pool *pool, size_t *dropped);

/* Moves a mesh that is far off to zero, and scales a huge or tiny one. Its placement keeps the record. */
void mesh_moderate(Mesh *mesh);
