#pragma once

#include "base/pool.h"
#include "scene/mesh.h"

/* The triangles' numbers in the order of a space-filling curve, on which neighbours in space are mostly
 * neighbours. The caller frees the result; NULL when memory runs out. */
uint32_t *morton_order(const Mesh *mesh, Pool *pool);
