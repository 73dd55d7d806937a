/* Pictures of what is at each pixel in place of its colour, from a pass's depth and triangles. */
#pragma once

#include "render/frame.h"

/* Recolours the target, which has inverse depth and triangles. */
void show_instead(Show show, const Frame *frame, const Target *target, Pool *pool);

/* The distance along the view from the eye, in the file's units. */
double depth_in_file(const Frame *frame, float inverse_depth);
/* The unit normal with which a pixel of a triangle is lit, in the file's axes. */
Double3 normal_at(const Frame *frame, uint32_t triangle, int x, int y, float inverse_depth);
/* The weights of three corners that give a point in their plane. */
void barycentric_of(const Double3 corners[3], Double3 point, double weights[3]);
