/* The map from a scene's stored coordinates to the screen.
 *
 * Screen positions are in fixed point: whole subpixels, y down, measured so that the sample of pixel (i, j)
 * lies at (i, j) * SUBPIXELS. Anti-aliasing and drawing in bands only move `centre`. */
#pragma once

#include "camera/camera.h"
#include "image/image.h"

enum {
    SUBPIXEL_BITS = 8,
    SUBPIXELS = 1 << SUBPIXEL_BITS,
    /* Triangles are clipped this far from the centre: no picture is larger, and edge functions still fit in
     * 32 bits. A power of two, so that floats and doubles agree on what is beyond it. */
    GUARD_BAND = MAX_IMAGE_SIDE / 2 * SUBPIXELS,
};

/* The rows of the camera's matrix: subpixels right and down from the centre, both times w, and depth. */
enum { ROW_X, ROW_Y, ROW_DEPTH, VIEW_ROWS };

/* row(p) = dot(axis, p - anchor) + start. With an anchor near what is seen, floats lose nothing. */
typedef struct Projection {
    Float3 anchor;
    Float3 axis[VIEW_ROWS];
    float start[VIEW_ROWS];
} Projection;

typedef struct View {
    Projection projection;
    bool perspective; /* w is the depth; else 1 */
    float near;       /* the depth of the near plane */
    int32_t centre_x, centre_y;
    int32_t shift_x, shift_y;        /* of the centre from the picture's middle, in a calibrated camera */
    int32_t half_width, half_height; /* of the whole picture */
    /* The vector to the eye from p is eye - p * perspective. */
    Float3 eye;
    CameraAxes axes;
} View;

/* What the depth buffer holds is inverse depth: 1 / depth in perspective, else -depth. It is linear on the
 * screen, larger when nearer, and as a float needs no far plane. */
#define INFINITELY_FAR (-INFINITY)

/* Of two faces back to back, each must be seen from its own front. So a face that is seen from behind gets a
 * polygon offset: it is moved back by more than snapping and rounding can move it. The offset is the first of
 * these times the change of its inverse depth from pixel to pixel, plus the second times its inverse depth.
 */
#define BACK_FACE_SLOPE_OFFSET 0x1p-7f
#define BACK_FACE_DEPTH_OFFSET 0x1p-20f

/* A projected vertex. One with an inverse depth of NEEDS_CLIPPING is behind the near plane or beyond the
 * guard band.
 */
typedef struct ScreenPoint {
    int32_t x, y;
    float depth, inverse_depth;
} ScreenPoint;

#define NEEDS_CLIPPING INFINITY

/* Samples at the pixels' centres. */
View view_create(const Camera *camera, const Scene *scene, int width, int height);

bool view_equals(const View *a, const View *b);
/* The same projection for points that have yet to go through `transform`. Moving the camera into a draw's own
 * space costs nothing for each vertex. */
Projection projection_before(const Projection *projection, const Transform *transform);

/* The rows' values at a point, in doubles. */
Double3 projection_rows(const Projection *projection, Double3 point);

/* A pixel's width at depth 1, or in an orthographic view at any depth. */
static inline double view_pixel_size(const View *view, int row)
{
    return SUBPIXELS / double3_length(double3_of(view->projection.axis[row]));
}

/* A point's column, row and depth. */
Double3 view_project(const View *view, Double3 point);
/* The point that shows at the sample of pixel (x, y) with this inverse depth. */
Double3 view_unproject(const View *view, double x, double y, float inverse_depth);
