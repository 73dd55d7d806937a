/* Closing the seams that rounding opens. CAD programs work each facet out by itself, so a corner that is 0 in
 * one may be 3e-16 in the next. Such corners leave boundary edges where the surface is closed. */
#pragma once

#include "mesh/mesh.h"

#include "base/pool.h"

/* How far apart rounding may leave two copies of a point within these bounds: some 8 steps of a float. */
double seam_tolerance(Box bounds);

/* For each point, the first that it is joined to by steps of at most `tolerance`. The caller frees the
 * result; NULL when memory runs out. */
uint32_t *weld_within(const Float3 *points, size_t count, double tolerance);

/* Merges those of weld_positions()'s positions that lie on a boundary, and that only rounding keeps apart. No
 * position changes. False when memory runs out. */
bool seams_close(const Mesh *mesh, uint32_t *welded, Pool *pool);
