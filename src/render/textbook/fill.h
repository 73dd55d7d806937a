/* The textbook triangle fill, by scanline conversion: row by row, between two active edges. */
#pragma once

/* A point on the screen, in subpixels, and the values that are interpolated there. */
typedef struct ScreenValues {
    double x, y;
    double values[3];
} ScreenValues;

typedef enum Along { ALONG_X, ALONG_Y } Along;

/* The point on the line through `from` and `to` whose x, or y, is `coordinate`:
 *
 *     result = from + t (to - from),   t = (coordinate - from) / (to - from) along that axis
 *
 * Where the two points coincide along that axis, the result is `from`. */
ScreenValues vector_lerp(const ScreenValues *from, const ScreenValues *to, Along along, double coordinate);

/* From its upper end to its lower. */
typedef struct ActiveEdge {
    const ScreenValues *top, *bottom;
} ActiveEdge;

/* Pixels `first` to `end` - 1 of row `y` are inside the triangle. The row meets its two active edges at
 * `left` and `right`. */
typedef struct Span {
    int y, first, end;
    ScreenValues left, right;
    ActiveEdge edges[2];
} Span;

typedef void SpanFunction(void *context, const Span *span);

/* Calls `draw` for each row of a `width` by `height` picture in which the triangle covers a pixel. Corners
 * are in whole subpixels. By the top-left rule, a sample exactly on an edge belongs to the triangle below it
 * or to its right, so neighbours share no pixel and leave none out. */
void scanline_fill(const ScreenValues corners[3], int width, int height, SpanFunction *draw, void *context);
