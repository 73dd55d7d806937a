/* A model: first as a reader leaves it, and then made ready to draw. */
#pragma once

#include "asset/geometry.h"
#include "asset/graph.h"
#include "asset/material.h"
#include "base/pool.h"

/* Owns all that it points to. Nothing writes to it after asset_build(), so any number of scenes and threads
 * may share one. A node's `meshes` are numbers of meshes before that, and of geometries after. */
typedef struct Asset {
    ARRAY(Mesh) meshes;
    ARRAY(Geometry) geometries;
    Palette palette;
    Graph graph;
    Names variants;      /* of its materials, of which it was read in one */
    Placement placement; /* of the whole, in any pose */
    const char *unit;    /* a literal such as "mm", or NULL */
    uint64_t id;         /* no two that were built share one, even after the first has been freed */
} Asset;

/* With the default material, and nothing else. False when memory runs out, here and below. */
bool asset_start(Asset *asset);

/* Adds an empty mesh, and returns it or NULL. The pointer lasts until the next. */
Mesh *asset_add_mesh(Asset *asset);

/* Turns the meshes, which must be tidy, into geometries. */
bool asset_build(Asset *asset, double crease_angle, Pool *pool);

/* Its place among the asset's, or at least their count if it is a deformed, cut or other copy. */
static inline size_t asset_geometry_number(const Asset *asset, const Geometry *geometry)
{
    return ((uintptr_t)geometry - (uintptr_t)asset->geometries.items) / sizeof *geometry;
}

void asset_free(Asset *asset);
