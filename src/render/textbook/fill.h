/* The textbook triangle fill. */
#pragma once

#include "render/textbook/lerp.h"

/* Pixels `first` to `end` - 1 of row `y` are inside the triangle. The row meets its sides at `left` and
 * `right`. */
typedef struct Span {
    int y, first, end;
    Sample left, right;
} Span;

typedef void SpanFunction(void *context, const Span *span);

/* Calls `draw` for each row of a `width` by `height` picture in which the triangle covers a pixel. Corners
 * are in whole subpixels, and have `count` values. A sample exactly on an edge belongs to the triangle below
 * it or to its right, so neighbours share no pixel and leave none out. */
void scanline_fill(const Sample corners[3], int count, int width, int height, SpanFunction *draw,
                   void *context);
