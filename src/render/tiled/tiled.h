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

/* False when memory runs out or the target's progress says stop. */
bool tiled_draw(Tiled *tiled, const Frame *frame, const Target *target);
