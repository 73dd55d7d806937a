/* Order-independent transparency, by an A-buffer: blended fragments are kept, and laid over each other from
 * far to near at each sample.
 *
 * Renderers sort triangles by their mean depth, which puts nearly all fragments in the right order already.
 * So each is blended as it comes, and only the samples where one came out of order are sorted and blended
 * again. To bound the memory, it gives up sorting beyond 32 layers over all its pixels, or 16 million
 * fragments. The triangles' order then stands. */
#pragma once

#include "base/sort.h"
#include "render/view.h"

/* A layer of shaders_cpu/common/pack.h, in fixed point. In floats, a tile's samples would not fit the cache.
 */
typedef struct GlassLayer {
    uint32_t red_green, blue_alpha; /* from pack_halves() */
} GlassLayer;

/* Starts zeroed, and keeps its memory. For one thread. */
typedef struct Glass {
    int samples;         /* in each pixel: 1 or 4 */
    float scale, offset; /* these move an inverse depth nearer by the least distance that counts */

    /* For each sample, pixel after pixel. */
    ARRAY(GlassLayer) blended;
    ARRAY(float) nearest; /* inverse depth so far; INFINITELY_FAR if there is no glass, and INFINITY if it is
                             out of order */

    /* For each fragment. `pixels` has the count of all three. */
    Indices pixels;
    ARRAY(GlassLayer) layers;
    ARRAY(float) depths; /* the inverse depth at each sample; INFINITELY_FAR where it does not cover that */

    size_t most_fragments;
    bool is_out_of_order, is_overfull, is_clear;
    KeyedList order, spare;
} Glass;

/* Empties it, unless `is_clear` says that the caller has done so. False when memory runs out, here and below.
 */
bool glass_begin(Glass *glass, const View *view, size_t pixels, int samples);
/* Makes room for so many more fragments. The caller writes them after the last, and then calls glass_blend().
 */
bool glass_reserve(Glass *glass, size_t count);
void glass_blend(Glass *glass, size_t count);
/* Puts `blended` right wherever fragments came out of order, and forgets them. */
bool glass_sort(Glass *glass);
void glass_free(Glass *glass);
