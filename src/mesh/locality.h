#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

/* The triangles' numbers, ordered so that each run of `run` of them, a power of two, lies close together.
 * The caller frees the result; NULL when memory runs out. */
uint32_t *locality_order(const Mesh *mesh, size_t run, Pool *pool);
