/* Projection of a vector of points, and what follows from where a triangle's corners land. */
#pragma once

#include "lanes/vec3s.h"
#include "render/view.h"

typedef struct ScreenPoints {
    Ints x, y;
    Floats depth, inverse_depth;
} ScreenPoints;

INLINE ScreenPoints screen_points_of_rows(Rows rows)
{
    return (ScreenPoints){(Ints)rows.x, (Ints)rows.y, rows.z, rows.w};
}

INLINE ScreenPoints screen_points_all(ScreenPoint point)
{
    return (ScreenPoints){ints(point.x), ints(point.y), floats(point.depth), floats(point.inverse_depth)};
}

INLINE ScreenPoint screen_point_at(const ScreenPoints *points, int lane)
{
    return (ScreenPoint){points->x[lane], points->y[lane], points->depth[lane], points->inverse_depth[lane]};
}

INLINE Floats view_row(const Projection *projection, int row, Vec3s from_anchor)
{
    return vec3s_dot(vec3s_all(projection->axis[row]), from_anchor) + projection->start[row];
}

/* To the nearest subpixel; beyond the guard band, to the band's edge. */
INLINE Ints snap(Floats from_centre, int32_t centre)
{
    return floats_round(floats_clamp(from_centre, -GUARD_BAND, GUARD_BAND)) + centre;
}

/* A pinhole at the eye: x and y shrink in proportion to the depth. */
INLINE ScreenPoints project(const View *view, const Projection *projection, Vec3s position)
{
    Vec3s offset = vec3s_sub(position, vec3s_all(projection->anchor));
    Floats x = view_row(projection, ROW_X, offset);
    Floats y = view_row(projection, ROW_Y, offset);
    Floats depth = view_row(projection, ROW_DEPTH, offset);
    Floats w = view->perspective ? depth : floats(1);
    Mask inside = floats_at_most(floats(view->near), depth) &
                  floats_at_most(floats_max(floats_abs(x), floats_abs(y)), w * (float)GUARD_BAND);
    Floats shrink = 1 / w;
    Floats inverse_depth = floats_select(inside, view->perspective ? shrink : -depth, floats(NEEDS_CLIPPING));
    return (ScreenPoints){snap(x * shrink, view->centre_x), snap(y * shrink, view->centre_y), depth,
                          inverse_depth};
}

/* Pixels from `left`, `top` to `right`, `bottom`, both included. */
typedef struct Boxes {
    Ints left, top, right, bottom;
} Boxes;

/* The pixels whose samples lie between two positions in subpixels. Often none. */
INLINE Boxes boxes_between(Ints low_x, Ints low_y, Ints high_x, Ints high_y)
{
    return (Boxes){(low_x + (SUBPIXELS - 1)) >> SUBPIXEL_BITS, (low_y + (SUBPIXELS - 1)) >> SUBPIXEL_BITS,
                   high_x >> SUBPIXEL_BITS, high_y >> SUBPIXEL_BITS};
}

/* With a `margin` of so many subpixels all round. */
INLINE Boxes triangle_boxes(const ScreenPoints c[3], int margin)
{
    return boxes_between(ints_min(ints_min(c[0].x, c[1].x), c[2].x) - margin,
                         ints_min(ints_min(c[0].y, c[1].y), c[2].y) - margin,
                         ints_max(ints_max(c[0].x, c[1].x), c[2].x) + margin,
                         ints_max(ints_max(c[0].y, c[1].y), c[2].y) + margin);
}

/* Cuts the boxes down to a rectangle, and says which still hold a pixel. */
INLINE Mask boxes_cut(Boxes *boxes, int left, int top, int width, int height)
{
    *boxes = (Boxes){ints_max(boxes->left, ints(left)), ints_max(boxes->top, ints(top)),
                     ints_min(boxes->right, ints(left + width - 1)),
                     ints_min(boxes->bottom, ints(top + height - 1))};
    return ints_less(ints(-1), (boxes->right - boxes->left) | (boxes->bottom - boxes->top));
}

/* Whether all products of two of the triangle's sides fit in 32 bits. A side from -LONGEST to LONGEST - 1,
 * plus LONGEST, has no bit from 2 * LONGEST up; so one test of the four, or-ed together, does for all. */
INLINE Mask triangles_are_small(const ScreenPoints c[3])
{
    enum { LONGEST = 1 << 14 };
    Ints sides = (c[1].x - c[0].x + LONGEST) | (c[1].y - c[0].y + LONGEST) | (c[2].x - c[0].x + LONGEST) |
                 (c[2].y - c[0].y + LONGEST);
    return ints_equal(sides & -(2 * LONGEST), ints(0));
}

/* Twice the area in square subpixels, rounded only at the end: its sign is always right. */
INLINE Floats signed_areas(const ScreenPoints c[3])
{
    Ints x1 = c[1].x - c[0].x;
    Ints y1 = c[1].y - c[0].y;
    Ints x2 = c[2].x - c[0].x;
    Ints y2 = c[2].y - c[0].y;
    if (mask_all(triangles_are_small(c)))
        return to_floats(x1 * y2 - y1 * x2);
    typedef double Doubles __attribute__((vector_size(8 * LANES)));
    return __builtin_convertvector(
        __builtin_convertvector(x1, Doubles) * __builtin_convertvector(y2, Doubles) -
            __builtin_convertvector(y1, Doubles) * __builtin_convertvector(x2, Doubles),
        Floats);
}

/* With y pointing down, that is a positive area. */
INLINE Mask is_clockwise(Floats signed_area)
{
    return floats_less(floats(0), signed_area);
}

INLINE Mask corners_in_picture(const View *view, const ScreenPoints c[3])
{
    Mask outside = mask_first(0);
    for (int i = 0; i < 3; i++) {
        Ints x = c[i].x - (view->centre_x - view->shift_x);
        Ints y = c[i].y - (view->centre_y - view->shift_y);
        Ints margins = (view->half_width - x) | (view->half_width + x) | (view->half_height - y) |
                       (view->half_height + y);
        outside |= ints_less(margins, ints(0)) | floats_equal(c[i].inverse_depth, floats(NEEDS_CLIPPING));
    }
    return (Mask)~outside;
}

/* What the painter sorts by: the inverse depth of the corners' mean depth. */
INLINE Floats mean_inverse_depth(const View *view, const ScreenPoints c[3])
{
    /* Summed in rising order, so that triangles with the same depths tie whichever corner comes first. */
    Floats low = floats_min(c[0].depth, c[1].depth);
    Floats high = floats_max(c[0].depth, c[1].depth);
    Floats middle = floats_max(low, floats_min(high, c[2].depth));
    Floats mean = (floats_min(low, c[2].depth) + middle + floats_max(high, c[2].depth)) / 3;
    if (!view->perspective)
        return -mean;
    /* Nearer than the near plane, 1 / depth would jump at zero, so it is continued as a straight line. */
    return floats_select(floats_less(mean, floats(view->near)), (2 - mean / view->near) / view->near,
                         1 / mean);
}
