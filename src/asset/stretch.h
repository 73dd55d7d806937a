/* Whether an edge is a crease depends on its angle as it is seen, and a node that stretches its mesh changes
 * that. */
#pragma once

#include "asset/graph.h"
#include "base/pool.h"
#include "mesh/mesh.h"

/* Gives normals to the meshes that have none and are stretched where they are first placed. False when memory
 * runs out. */
bool give_stretched_normals(Mesh *all_meshes, const Graph *graph, const Transform *worlds,
                            double crease_angle, Pool *pool);
