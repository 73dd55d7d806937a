/* Pictures of what is at each pixel in place of its colour, from a pass's depth and triangles. */
#pragma once

#include "render/frame.h"

/* Recolours the target, which must have inverse depth and triangles. `overdraw` is working memory. False when
 * memory runs out. */
bool show_instead(Show show, const Frame *frame, const Target *target, Indices *overdraw, Pool *pool);

/* The distance along the view from the eye, in the file's units. */
static inline double depth_in_file(const Frame *frame, float inverse_depth)
{
    /* Without perspective, the near plane goes through the eye. */
    double scale = frame->scene->placement.scale;
    return frame->view.perspective ? 1 / (inverse_depth * scale)
                                   : (-(double)inverse_depth - frame->view.near) / scale;
}
/* The unit normal with which a pixel of a triangle is lit, in the file's axes. */
Double3 normal_at(const Frame *frame, uint32_t triangle, int x, int y, float inverse_depth);
/* The weights of three corners that give a point in their plane. */
void barycentric_of(const Double3 corners[3], Double3 point, double weights[3]);
