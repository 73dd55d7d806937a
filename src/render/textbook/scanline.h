/* The renderer that is written to be read: one thread, triangle after triangle, row after row. */
#pragma once

#include "render/tiled/order.h"

/* Starts zeroed, and keeps its memory. */
typedef struct Scanline {
    Order order;
    ARRAY(float) inverse_depth;
    Indices owners; /* the triangle at each pixel, for ties */
} Scanline;

/* False when memory runs out or the target's progress says stop. */
bool scanline_draw(Scanline *scanline, const Frame *frame, const Target *target, Pool *pool);
void scanline_free(Scanline *scanline);
