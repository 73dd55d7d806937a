/* Points, lines and the grid. They are drawn first, with their inverse depth; either renderer then draws the
 * triangles over them, and so hides or tints them as it should. */
#pragma once

#include "render/frame.h"

#include <stdatomic.h>

/* Starts zeroed, and keeps its memory. */
typedef struct MarkLayer {
    /* Inverse depth above colour in one word, so that the larger word wins whichever thread comes first. */
    ARRAY(atomic_uint_least64_t) pixels;
    Points grid;
} MarkLayer;

/* Blends it over the target's image. False when memory runs out, here and below. */
bool marks_draw_grid(MarkLayer *layer, const Frame *frame, const Settings *settings, const Target *target,
                     Pool *pool);

/* Draws points and lines over the target's image, and fills all of its inverse depth. */
bool marks_draw(MarkLayer *layer, const Frame *frame, const Settings *settings, const Target *target,
                Pool *pool);
void marks_free(MarkLayer *layer);
