/* A mesh's boundary edges: those that its triangles do not run along equally often in both directions. A
 * watertight mesh has none. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

typedef struct Edge {
    Float3 ends[2];
} Edge;

typedef ARRAY(Edge) Edges;

/* Adds the boundary edges, and counts the mesh's distinct positions. False when memory runs out, here and
 * below. */
bool boundary_edges(const Mesh *mesh, Pool *pool, Edges *boundary, size_t *positions);

/* Takes out the edges at which the boundaries of several meshes close each other, with ends within
 * `tolerance` taken for the same. */
bool edges_cancel(Edges *edges, double tolerance);
