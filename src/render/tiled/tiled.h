/* The renderer that is written to be fast. Clusters are sorted into the tiles that they touch. Each tile is
 * then one task, done in cache: its clusters from near to far into a buffer of depth and triangle numbers,
 * and every pixel shaded once. */
#pragma once

#include "render/frame.h"
#include "render/simd.h"

typedef struct Tiled Tiled;

/* `simd` must be supported. NULL when memory runs out. */
Tiled *tiled_create(Pool *pool, Simd simd);
void tiled_destroy(Tiled *tiled);

/* Draws the triangles, with 1 sample; or with 4, if the target is only an image and none are dropped for
 * leaving it. False when memory runs out
 * or the target's progress says stop. */
bool tiled_draw(Tiled *tiled, const Frame *frame, const Target *target, int samples);

typedef struct PointStyle {
    int side;             /* in pixels */
    float lift;           /* toward the eye, so that one on a surface is not lost in it */
    uint32_t plain_color; /* for those that have none, or if `is_plain` for all */
    bool is_plain;
    float middle_depth, radius; /* of the model */
} PointStyle;

/* Likewise the points. They cover whatever the target held, and set all of its inverse depth. */
bool tiled_draw_points(Tiled *tiled, const Frame *frame, const Target *target, const PointStyle *style);
