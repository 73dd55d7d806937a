/* Edge functions. A sample is inside a triangle where all three of a x + b y + c are zero or more. */
#pragma once

#include "render/tiled/fetch.h"
#include "render/tiled/planes.h"
#include "render/tiled/stamps.h"

/* With x and y in whole pixels from some origin. */
typedef struct EdgeFunctions {
    Ints a[3], b[3], c[3];
} EdgeFunctions;

/* c for an edge that is long or far away. The whole pixels between the origin and the edge's start can make a
 * product that overflows; but then the edge misses the tile, and any large number of the right sign will do.
 */
INLINE Ints distant_constant(Ints a, Ints b, Ints x, Ints y, Ints bias)
{
    Ints whole_x = x >> SUBPIXEL_BITS;
    Ints whole_y = y >> SUBPIXEL_BITS;
    Ints fraction = (a * (x & (SUBPIXELS - 1)) + b * (y & (SUBPIXELS - 1)) + bias) >> SUBPIXEL_BITS;
    Uints wrapped = (Uints)a * (Uints)whole_x + (Uints)b * (Uints)whole_y + (Uints)fraction;
    Floats rough =
        to_floats(a) * to_floats(whole_x) + to_floats(b) * to_floats(whole_y) + to_floats(fraction);
    const float far = 0x1p30f;
    return ints_select(floats_less(floats_abs(rough), floats(far)), (Ints)wrapped,
                       to_ints(floats_clamp(rough, -far, far)));
}

/* The origin, in pixels of the target, must be in the tile and in the triangle's box.
 * Only the `used` lanes get meaningful results. */
INLINE EdgeFunctions edge_functions(const ScreenPoints c[3], Floats signed_area, Ints origin_x, Ints origin_y,
                                    Mask used)
{
    EdgeFunctions edges;
    Ints flip = (Ints)signed_area >> 31;
    bool all_small = !mask_any(used & (Mask)~triangles_are_small(c));
    for (int i = 0; i < 3; i++) {
        const ScreenPoints *from = &c[i];
        const ScreenPoints *to = &c[(i + 1) % 3];
        Ints a = edges.a[i] = ((from->y - to->y) ^ flip) - flip;
        Ints b = edges.b[i] = ((to->x - from->x) ^ flip) - flip;
        /* The top-left rule: a sample on the edge counts only if the inside is to its right, or straight
         * below. */
        Ints bias = (a + (-b >> 31 & 1) - 1) >> 31;
        Ints x = origin_x * SUBPIXELS - from->x;
        Ints y = origin_y * SUBPIXELS - from->y;
        /* Samples are whole pixels apart, so dividing by SUBPIXELS and rounding down changes no sign. */
        edges.c[i] = all_small
                         ? (Ints)((Uints)a * (Uints)x + (Uints)b * (Uints)y + (Uints)bias) >> SUBPIXEL_BITS
                         : distant_constant(a, b, x, y, bias);
    }
    return edges;
}

INLINE Mask inside_all(const Ints values[3])
{
    return ints_less(ints(-1), values[0] | values[1] | values[2]);
}

/* A vector of triangles, set up for one tile. The edges' origin is the corner of the box. */
typedef struct SetUp {
    EdgeFunctions edges;
    DepthPlane depth;
    Boxes boxes;
} SetUp;

/* `setup->boxes` must be cut to the tile already. Keeps those `lanes` that face the right way, if any do. */
INLINE bool set_up(const Frame *frame, const ScreenPoints c[3], Mask *lanes, SetUp *setup)
{
    Floats area = signed_areas(c);
    Mask wanted = *lanes & faces_shown(frame, area);
    if (!mask_any(wanted))
        return false;
    setup->edges = edge_functions(c, area, setup->boxes.left, setup->boxes.top, wanted);
    setup->depth = depth_plane(&frame->view, frame->painter, c, area);
    *lanes = wanted;
    return true;
}

/* False if it shows nowhere in the tile. */
INLINE bool set_up_piece(const Frame *frame, const Tile *tile, const ScreenTriangle *piece, SetUp *setup)
{
    ScreenPoints corners[3];
    piece_on_screen(piece, corners);
    setup->boxes = triangle_boxes(corners);
    Mask touches = boxes_cut(&setup->boxes, tile->left, tile->top, tile->width, tile->height);
    return mask_any(touches) && set_up(frame, corners, &touches, setup);
}

/* One stamp under a triangle's box. x and y are its pixels in the target. */
typedef struct Stamp {
    int place;
    Mask covered;
    Floats x, y, inverse_depth;
} Stamp;

typedef void StampFunction(void *context, const Stamp *stamp);

/* Narrows a row of stamps, whose edge functions start at `values`, to the columns that all edges reach. */
INLINE void narrow_row(const SetUp *setup, int lane, const Ints values[3], int *first, int *last)
{
    for (int i = 0; i < 3; i++) {
        int32_t a = setup->edges.a[i][lane];
        int32_t best = values[i][0] + MAX(setup->edges.b[i][lane], 0) * (STAMP_HEIGHT - 1);
        if (a > 0)
            *first = MAX(*first, -best / a);
        else if (a < 0)
            *last = MIN(*last, best / -a);
    }
    *first &= -STAMP_WIDTH;
}

/* Calls `visit`, which is meant to be inlined, for the stamps that one lane's triangle may cover. */
INLINE void visit_stamps(const Tile *tile, const SetUp *setup, int lane, StampFunction *visit, void *context)
{
    /* From this width on, finding where each row starts and ends costs less than testing all its stamps. */
    enum { WIDE = 20 };
    int left = setup->boxes.left[lane] & -STAMP_WIDTH;
    int top = setup->boxes.top[lane] & -STAMP_HEIGHT;
    int width = setup->boxes.right[lane] - left;
    int bottom = setup->boxes.bottom[lane];
    const DepthPlane *all = &setup->depth;
    DepthPlane depth = {
        floats(all->x[lane]),
        floats(all->y[lane]),
        {floats(all->plane.at[lane]), floats(all->plane.dx[lane]), floats(all->plane.dy[lane])},
        floats(all->nearest[lane])};
    Ints from_box_x = stamp_columns() + (left - setup->boxes.left[lane]);
    Ints from_box_y = stamp_rows() + (top - setup->boxes.top[lane]);
    Ints row[3];
    Ints across[3];
    Ints down[3];
    for (int i = 0; i < 3; i++) {
        row[i] = setup->edges.c[i][lane] + setup->edges.a[i][lane] * from_box_x +
                 setup->edges.b[i][lane] * from_box_y;
        across[i] = ints(setup->edges.a[i][lane]) * STAMP_WIDTH;
        down[i] = ints(setup->edges.b[i][lane]) * STAMP_HEIGHT;
    }
    Floats left_x = to_floats(stamp_columns() + left);
    Stamp stamp = {.y = to_floats(stamp_rows() + top)};
    for (int y = top; y <= bottom; y += STAMP_HEIGHT, stamp.y += (float)STAMP_HEIGHT) {
        int first = 0;
        int last = width;
        Ints values[3] = {row[0], row[1], row[2]};
        stamp.x = left_x;
        if (width >= WIDE) {
            narrow_row(setup, lane, row, &first, &last);
            first = MIN(first, TILE_WIDTH);
            for (int i = 0; i < 3; i++)
                values[i] = wrapping_add(values[i], ints(setup->edges.a[i][lane] * first));
            stamp.x += (float)first;
        }
        stamp.place = TILE_PLACE(left + first - tile->left, y - tile->top);
        for (int x = first; x <= last; x += STAMP_WIDTH, stamp.x += (float)STAMP_WIDTH, stamp.place += 16) {
            stamp.covered = inside_all(values);
            stamp.inverse_depth = inverse_depth_at(&depth, stamp.x, stamp.y);
            visit(context, &stamp);
            for (int i = 0; i < 3; i++)
                values[i] = wrapping_add(values[i], across[i]);
        }
        for (int i = 0; i < 3; i++)
            row[i] = wrapping_add(row[i], down[i]);
    }
}
