/* Measures of a mesh, in the units of its file. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

typedef struct Measures {
    double area;
    bool watertight; /* each edge is run as often one way as the other: closed, and wound consistently */
    double volume;   /* only if watertight */
} Measures;

/* False when memory runs out. */
bool mesh_measure(const Mesh *mesh, Pool *pool, Measures *measures);
