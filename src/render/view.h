/* The map from a scene's stored coordinates to the screen.
 *
 * Screen positions are whole subpixels, y down, measured so that the sample of pixel (i, j) lies at
 * (i, j) * SUBPIXELS. Anti-aliasing and drawing in bands only move `centre`. */
#pragma once

#include "scene/camera.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    /* Triangles are clipped this far from the centre: no picture is larger, and edge functions still fit in
     * 32 bits. A power of two, so that floats and doubles agree on what is beyond it. */
    GUARD_BAND = MAX_IMAGE_SIDE / 2 * SUBPIXELS,
};

/* The rows of the camera's matrix: subpixels right and down from the centre, both times w, and depth. */
enum { ROW_X, ROW_Y, ROW_DEPTH, VIEW_ROWS };

typedef struct View {
    /* row(p) = dot(axis, p - anchor) + start. With an anchor near what is seen, floats lose nothing. */
    Float3 anchor;
    Float3 axis[VIEW_ROWS];
    float start[VIEW_ROWS];
    bool perspective; /* w is the depth; else 1 */
    float near;       /* the depth of the near plane */
    int32_t centre_x, centre_y;
    int32_t half_width, half_height; /* of the whole picture */
    /* The way to the eye from p is eye - p * perspective. */
    Float3 eye;
    CameraAxes axes;
} View;

/* What the depth buffer holds is inverse depth: 1 / depth in perspective, else -depth. It is linear on the
 * screen, larger when nearer, and as a float needs no far plane. */
#define INFINITELY_FAR (-INFINITY)

/* A projected vertex. One with an inverse depth of NEEDS_CLIPPING is behind the near plane or the guard band.
 */
typedef struct ScreenPoint {
    int32_t x, y;
    float depth, inverse_depth;
} ScreenPoint;

#define NEEDS_CLIPPING INFINITY

/* A point so far away that its square overflows a float is brought in along its direction. */
static inline Double3 within_reach(Double3 point)
{
    return double3_scale(point, 1e15 / MAX(double3_length(point), 1e15));
}

/* Samples at the pixels' centres. */
View view_create(const Camera *camera, const Scene *scene, int width, int height);

/* The rows' values at a point, in doubles. */
Double3 view_rows(const View *view, Double3 point);

/* The point that shows at the sample of pixel (x, y) with this inverse depth. */
Double3 view_unproject(const View *view, double x, double y, float inverse_depth);
