/* The fan, or one-ring, of a position: the corners of all the triangles that meet there, whatever their
 * vertex numbers. */
#pragma once

#include "base/sort.h"
#include "mesh/mesh.h"

typedef struct Fan {
    const Mesh *mesh;
    const uint32_t *welded;
    Indices corners; /* from the last in the file to the first */
    /* After fan_sort_edges(): the two edges of each corner, with those that coincide side by side. The key is
     * the position at the far end. The item is twice the corner's place in `corners`, plus 1 if the edge
     * arrives.
     */
    KeyedList edges;
    KeyedList spare;
} Fan;

/* False when memory runs out, here and below. */
typedef bool FanVisitor(void *context, Fan *fan, int worker);

/* Which fans to visit, and with what. */
typedef struct FanTour {
    const Mesh *mesh;
    const uint32_t *welded;    /* from weld_positions() */
    const atomic_bool *wanted; /* for each vertex, alike at a position; NULL for all */
    uint32_t *links; /* working memory, one entry a corner; a visitor may overwrite those of its fan */
    FanVisitor *visitor;
    void *context;
} FanTour;

/* On all workers. */
bool fans_visit(const FanTour *tour, Pool *pool);

/* Leaves out the edges of triangles that have two corners at one position. */
bool fan_sort_edges(Fan *fan);
