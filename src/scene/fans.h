/* The fan of a position: the corners of all the triangles that meet there, whatever their vertex numbers. */
#pragma once

#include "base/sort.h"
#include "scene/mesh.h"

typedef struct Fan {
    const Mesh *mesh;
    const uint32_t *sites;
    Indices corners; /* from the last in the file to the first */
    /* After fan_sort_edges(): the two edges of each corner, with those that coincide side by side. The key is
     * the site at the far end. The item is twice the corner's place in `corners`, plus 1 if the edge arrives.
     */
    KeyedList edges;
    KeyedList spare;
} Fan;

/* False when memory runs out, here and below. */
typedef bool FanVisitor(void *context, Fan *fan, int worker);

/* Visits every fan, on all workers. `links` is working memory of one entry a corner; a visitor may overwrite
 * the entries of its fan's corners. */
bool fans_visit(const Mesh *mesh, Pool *pool, uint32_t *links, FanVisitor *visitor, void *context);

/* Leaves out the edges of triangles that have two corners at one position. */
bool fan_sort_edges(Fan *fan);
