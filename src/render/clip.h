/* Clipping triangles and lines against the view frustum's near plane and a guard band far outside its sides,
 * by the algorithm of Sutherland and Hodgman (1974). Few triangles need it, so it is plain code, in doubles.
 */
#pragma once

#include "render/view.h"

/* Five planes make a triangle at most an octagon. */
enum { MAX_CLIPPED = 6 };

/* A triangle on the screen: one of the scene's, or a part of it. */
typedef struct ScreenTriangle {
    ScreenPoint corner[3];   /* but `depth` is always that of the whole triangle's corner */
    float barycentric[3][2]; /* of each corner: the weights of the whole triangle's second and third */
    uint32_t triangle;
    bool clipped;
} ScreenTriangle;

/* `whole` has the corners as projected, and `positions` as `projection` takes them. Returns how many
 * triangles are left. */
int clip_triangle(const View *view, const Projection *projection, const Float3 positions[3],
                  const ScreenTriangle *whole, ScreenTriangle clipped_triangles[MAX_CLIPPED]);

/* Whether the triangle lies wholly beyond one side of a rectangle of pixels. Unlike a box on the screen, this
 * holds for corners behind the eye too. */
bool triangle_misses(const View *view, const Projection *projection, const Float3 positions[3], int left,
                     int top, int width, int height);

/* False if nothing is left. `fractions` are the places of the new ends along the line, from 0 to 1. */
bool clip_line(const View *view, const Projection *projection, Double3 from, Double3 to, ScreenPoint ends[2],
               double fractions[2]);
