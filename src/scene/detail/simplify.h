/* A coarser copy of a geometry, for frames in motion.
 *
 * Triangles are simplified by vertex clustering (Rossignac and Borrel 1993): space is cut into cubic cells,
 * all vertices in a cell move to one place, and a triangle that no longer has three different corners is
 * dropped. That needs no connectivity, so it takes any mesh, and is fast enough to be done between two
 * frames. Each corner keeps its own colour and texture coordinates; with neither, corners share vertices.
 * Points are thinned to a few for each cell. */
#pragma once

#include "asset/geometry.h"
#include "base/pool.h"

/* `cell` is a cell's side, at least a millionth of the geometry's size. False, with nothing to free, if the
 * copy would save little or memory runs out. */
bool geometry_simplify(Geometry *coarse, const Geometry *whole, double cell, Pool *pool);
