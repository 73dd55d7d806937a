/* The renderer that is written to be fast: a sort-middle tiled rasterizer with a visibility buffer (Burns and
 * Hunt 2013).
 *
 * Clusters of triangles are first binned into the tiles that they touch. Each tile is then one task, done
 * within the cache. Its clusters are rasterized from near to far into a buffer of depth and triangle ids, and
 * only then is each pixel shaded, once. Start at draw_tile() in tile.c. */
#pragma once

#include "render/frame.h"
#include "render/simd.h"
#include "render/tiled/pass.h"

typedef struct Tiled Tiled;

/* `simd` must be supported. NULL when memory runs out. */
Tiled *tiled_create(Pool *pool, Simd simd);
void tiled_destroy(Tiled *tiled);

/* Draws the triangles on all workers. A plan with MSAA needs a target that is only an image. False when
 * memory runs out or the target's progress says stop. */
bool tiled_draw(Tiled *tiled, const Frame *frame, const Target *target);

/* Likewise the points. They cover whatever the target held, and set all of its inverse depth. */
bool tiled_draw_points(Tiled *tiled, const Frame *frame, const Target *target, const PointStyle *style);
