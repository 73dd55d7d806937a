/* A mesh's rim: the edges that are not run as often one way as the other. A closed mesh has none. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

typedef struct Edge {
    Float3 ends[2];
} Edge;

typedef ARRAY(Edge) Edges;

/* Adds the rim, and counts the mesh's distinct positions. False when memory runs out, here and below. */
bool boundary_edges(const Mesh *mesh, Pool *pool, Edges *boundary, size_t *positions);

/* Whether the rims of several meshes close each other, with ends within `tolerance` taken for the same. */
bool edges_cancel(const Edges *edges, double tolerance, bool *cancel);
