/* Ordering triangles or points so that neighbours in space are neighbours in memory. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

/* Triangles, each at its centroid; or with no `corners`, the points themselves. */
typedef struct Scatter {
    const Float3 *positions;
    const uint32_t *corners;
    size_t count;
    Box bounds;
} Scatter;

/* Their numbers, ordered so that each run of `run` of them, a power of two, lies close together.
 * The caller frees the result; NULL when memory runs out. */
uint32_t *locality_order(Scatter scatter, size_t run, Pool *pool);
