/* Sorting a mesh's triangles into clusters. */
#pragma once

#include "asset/geometry.h"
#include "base/pool.h"

/* Fills in the geometry's vertices, triangles and clusters. Frees the mesh's indices as soon as it can, since
 * this is where loading needs the most memory. `tangent_set` is the set of texture coordinates that a normal
 * map uses, or -1 for none. False when memory runs out. */
bool clusters_build(Geometry *geometry, Mesh *mesh, double crease_angle, int tangent_set, Pool *pool);
