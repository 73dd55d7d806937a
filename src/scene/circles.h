/* The round edges of a model: runs of sharp edges whose ends lie on one circle. */
#pragma once

#include "scene/scene.h"

/* In the scene's stored coordinates. It runs counter-clockwise about `axis`, from centre + `start`. */
typedef struct Arc {
    Double3 centre, axis, start;
    double radius, angle; /* 2 pi for a whole circle */
} Arc;
typedef ARRAY(Arc) Arcs;

/* Adds them. False when memory runs out. */
bool scene_find_arcs(const Scene *scene, Pool *pool, Arcs *arcs);

/* The point after this fraction of its length. */
Double3 arc_point(const Arc *arc, double fraction);
