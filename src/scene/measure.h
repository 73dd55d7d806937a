/* Measures of what a scene draws, in the units of its file. */
#pragma once

#include "scene/scene.h"

typedef struct Measures {
    size_t vertices;
    double area;
    bool watertight;   /* each edge is run as often one way as the other: closed, and wound consistently */
    double volume;     /* only if watertight */
    size_t open_edges; /* those that are not */
} Measures;

/* `open`, unless it is NULL, gets the open edges in stored coordinates; of over 16 million, only so many.
 * False when memory runs out. */
bool scene_measure(const Scene *scene, Pool *pool, Measures *measures, Edges *open);
