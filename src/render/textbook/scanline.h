/* The renderer that is written to be read: one thread, triangle after triangle, row after row, pixel after
 * pixel. Start at scanline_draw(). Its shaders are those of the tiled renderer, built one lane wide. */
#pragma once

#include "base/sort.h"
#include "render/clip.h"
#include "render/frame.h"
#include "render/glass.h"

/* A pixel that a triangle has just been given. */
typedef struct Watched {
    int x, y;
    const double *barycentric;
    const void *corners, *fragment; /* three Varyings and a Fragments, all of one lane */
} Watched;

typedef void PixelWatcher(void *context, const Watched *pixel);

/* Starts zeroed, and keeps its memory. */
typedef struct Scanline {
    const Frame *frame;
    Image image;
    KeyedList order, spare;   /* the triangles, in the order of their drawing */
    ARRAY(struct Cell) cells; /* the z-buffer */
    Glass glass;              /* the blended fragments */
    bool failed;              /* memory has run out */
    PixelWatcher *watcher;    /* may be NULL */
    void *context;
} Scanline;

/* False when memory runs out or the target's progress says stop. */
bool scanline_draw(Scanline *scanline, const Frame *frame, const Target *target);
void scanline_free(Scanline *scanline);

/* Its steps, for whoever wants to take them slowly. */
bool scanline_begin(Scanline *scanline, const Frame *frame, const Target *target);
bool scanline_order(Scanline *scanline);
void scanline_triangle(Scanline *scanline, uint32_t triangle);
/* Blends again wherever blended triangles came in the wrong order. */
bool scanline_sort_glass(Scanline *scanline);

/* The triangle on the screen: itself, what clipping leaves of it, or nothing. Returns how many triangles that
 * is.
 */
int scanline_project(const Frame *frame, uint32_t triangle, ScreenTriangle clipped_triangles[MAX_CLIPPED]);
