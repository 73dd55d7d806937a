/* Plane equations: a value that is linear on the screen, over a triangle. The textbook renderer works depth
 * out in the same steps, because its last bit decides between two surfaces. */
#pragma once

#include "render/supersample.h"
#include "render/tiled/project.h"

/* The value at the first corner, and its change per pixel. */
typedef struct Plane {
    Floats at, dx, dy;
} Plane;

/* The first corner, in pixels, and the change per pixel of the other two corners' barycentric weights. */
typedef struct Basis {
    Floats x, y;
    Floats dx1, dy1, dx2, dy2;
} Basis;

INLINE Basis basis_of(const ScreenPoints c[3], Floats signed_area)
{
    Floats scale = (float)SUBPIXELS / signed_area;
    return (Basis){
        .x = to_floats(c[0].x) / (float)SUBPIXELS,
        .y = to_floats(c[0].y) / (float)SUBPIXELS,
        .dx1 = to_floats(c[2].y - c[0].y) * scale,
        .dy1 = to_floats(c[0].x - c[2].x) * scale,
        .dx2 = to_floats(c[0].y - c[1].y) * scale,
        .dy2 = to_floats(c[1].x - c[0].x) * scale,
    };
}

/* The plane with this value at the first corner, and so much more at the second and the third. */
INLINE Plane plane_rising(const Basis *basis, Floats at, Floats rise1, Floats rise2)
{
    return (Plane){at, rise1 * basis->dx1 + rise2 * basis->dx2, rise1 * basis->dy1 + rise2 * basis->dy2};
}

INLINE Plane plane_through(const Basis *basis, Floats v0, Floats v1, Floats v2)
{
    return plane_rising(basis, v0, v1 - v0, v2 - v0);
}

/* At so many pixels from the first corner. */
INLINE Floats plane_value(Plane plane, Floats x, Floats y)
{
    return (plane.at + plane.dy * y) + plane.dx * x;
}

typedef struct DepthPlane {
    Floats x, y;
    Plane plane;
    Floats nearest; /* rounding on a sliver must not bring a pixel nearer than every corner */
} DepthPlane;

INLINE Floats nearest_corner(const ScreenPoints c[3])
{
    return floats_max(floats_max(c[0].inverse_depth, c[1].inverse_depth), c[2].inverse_depth);
}

/* To the painter, a whole triangle is at its mean depth. */
INLINE DepthPlane depth_plane(const View *view, bool painter, const ScreenPoints c[3], Floats signed_area,
                              Mask is_back)
{
    Basis basis = basis_of(c, signed_area);
    if (painter) {
        Floats mean = mean_inverse_depth(view, c);
        return (DepthPlane){basis.x, basis.y, {mean, floats(0), floats(0)}, mean};
    }
    Plane plane = plane_through(&basis, c[0].inverse_depth, c[1].inverse_depth, c[2].inverse_depth);
    Floats offset = floats_select(is_back,
                                  (floats_abs(plane.dx) + floats_abs(plane.dy)) * BACK_FACE_SLOPE_OFFSET +
                                      floats_abs(plane.at) * BACK_FACE_DEPTH_OFFSET,
                                  floats(0));
    return (DepthPlane){
        basis.x, basis.y, {plane.at - offset, plane.dx, plane.dy}, nearest_corner(c) - offset};
}

INLINE Floats inverse_depth_at(const DepthPlane *depth, Floats x, Floats y)
{
    return floats_min(plane_value(depth->plane, x - depth->x, y - depth->y), depth->nearest);
}

/* How much a sample's inverse depth exceeds that at its pixel's centre. */
INLINE Floats rise_to_sample(const DepthPlane *depth, SampleOffset offset)
{
    return depth->plane.dx * ((float)offset.x / SUBPIXELS) + depth->plane.dy * ((float)offset.y / SUBPIXELS);
}

INLINE Floats inverse_depth_beside(const DepthPlane *depth, Floats x, Floats y, Floats rise)
{
    return floats_min(plane_value(depth->plane, x - depth->x, y - depth->y) + rise, depth->nearest);
}
