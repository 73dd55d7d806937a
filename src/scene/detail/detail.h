/* Levels of detail (LOD): a scene in which each draw is replaced by a copy that is only as fine as the camera
 * can see. Each copy is made when it is first needed, and kept. */
#pragma once

#include "scene/scene.h"

/* Level i has cells of the geometry's radius over 2^(i / 2). */
enum { DETAIL_LEVELS = 26 };

typedef struct DetailLevels {
    Geometry *copies[DETAIL_LEVELS];
    int useless; /* so many of the finest levels are known to save too little */
} DetailLevels;

/* Starts zeroed, and keeps its memory. */
typedef struct Detail {
    Scene scene;
    ARRAY(DetailLevels) levels; /* for each of the asset's geometries, and then for each draw of another */
    ARRAY(const Geometry *) chosen; /* for each draw */
    uint64_t asset_id, version;     /* of the scene that it last saw */
    double seconds_simplifying;     /* ever */
} Detail;

/* A cell may be as large as `size` plus `growth` times its distance from the eye, taken as at least
 * `nearest`. */
typedef struct Acuity {
    Double3 eye;
    double size, growth, nearest;
} Acuity;

/* Returns `whole` itself where there is nothing to gain, and NULL when memory runs out. */
const Scene *detail_choose(Detail *detail, const Scene *whole, const Acuity *acuity, Pool *pool);
void detail_free(Detail *detail);
