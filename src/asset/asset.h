/* A model: first as a reader leaves it, and then made ready to draw. */
#pragma once

#include "asset/geometry.h"
#include "asset/graph.h"
#include "asset/material.h"
#include "base/pool.h"

/* What the colours stand for, if they stand for a number. */
typedef struct Legend {
    char name[64]; /* empty if they do not */
    double low, high;
} Legend;

/* Owns all that it points to, unless it is joined. Nothing writes to it after asset_build(), so any number of
 * scenes and threads may share one. A node's `meshes` are numbers of meshes before that, and of geometries
 * after. */
typedef struct Asset {
    ARRAY(Mesh) meshes;
    ARRAY(Geometry) geometries;
    Palette palette;
    Graph graph;
    Names variants; /* of its materials, of which it was read in one */
    Names fields;   /* the numbers that its file has for each vertex, of which one may have been kept */
    Legend legend;
    bool is_joined;           /* its textures and its geometries' arrays are borrowed, */
    ARRAY(void *) own_memory; /* or are among these */
    Placement placement;      /* of the whole, in any pose */
    const char *unit;         /* a literal such as "mm", or NULL */
    uint64_t id;              /* no two that were built share one, even after the first has been freed */
} Asset;

/* With the default material, and nothing else. False when memory runs out, here and below. */
bool asset_start(Asset *asset);

/* Adds an empty mesh, and returns it or NULL. The pointer lasts until the next. */
Mesh *asset_add_mesh(Asset *asset);

/* Turns the meshes, which must be tidy, into geometries. */
bool asset_build(Asset *asset, double crease_angle, Pool *pool);

/* Gives it an id if it has none, and a placement that suits where its nodes now are. */
bool asset_place(Asset *asset);

/* A copy of `count` items, or zeros if `items` is NULL, that lasts as long as the asset. NULL when memory
 * runs out. */
void *asset_copy_array(Asset *asset, const void *items, size_t count, size_t size);

/* Its place among the asset's, or at least their count if it is a deformed, cut or other copy. */
static inline size_t asset_geometry_number(const Asset *asset, const Geometry *geometry)
{
    return ((uintptr_t)geometry - (uintptr_t)asset->geometries.items) / sizeof *geometry;
}

void asset_free(Asset *asset);
