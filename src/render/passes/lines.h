/* Lines: the model's, and the grid's. Any thread may draw any of them. */
#pragma once

#include "render/frame.h"

/* Starts zeroed, and keeps its memory. For each pixel a word with inverse depth above colour, so that the
 * larger word wins whichever thread comes first. They are zero between calls. */
typedef ARRAY(atomic_uint_least64_t) LineWords;

typedef struct LineStyle {
    double width;         /* in pixels */
    double lift;          /* toward the eye, so that a line on a surface is not lost in it */
    uint32_t plain_color; /* for ends that have none, or if `is_plain` for all */
    bool is_plain;
    bool is_hidden_by_depth; /* for blended lines: the target's depth buffer hides them */
} LineStyle;

/* Points and lines are sized for a picture 800 pixels high, and grow with it. */
static inline double picture_scale(const View *view)
{
    return 2.0 * view->half_height / SUBPIXELS / 800;
}

/* Draws the scene's lines into the target, where they are nearer than what it holds. False when memory runs
 * out, here and below. */
bool lines_draw(LineWords *words, const Frame *frame, const LineStyle *style, const Target *target,
                Pool *pool);

/* Blends lines in the scene's coordinates over the target's image. They hide nothing. With MSAA, a pixel's
 * alpha is scaled by how many of its samples a line covers. */
bool lines_blend(LineWords *words, const Frame *frame, const Points *ends, const LineStyle *style,
                 const Target *target, Pool *pool);
