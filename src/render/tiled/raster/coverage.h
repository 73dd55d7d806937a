/* Edge functions (Pineda 1988), in exact integers. A sample is inside a triangle where all three of a x + b y
 * + c are zero or more. */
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

/* `value`, or its negative where `flip` is all ones: in two's complement, -v is ~v + 1. */
INLINE Ints negate_where(Ints value, Ints flip)
{
    return (value ^ flip) - flip;
}

/* The top-left rule: a sample on the edge counts only if the inside is to its right (a > 0), or straight
 * below (a = 0 and b > 0). Other edges get -1, which turns "zero or more" into "more than zero". Adding 1 to
 * a where b > 0 makes both cases a > 0, for no a that was negative gets beyond zero. A shift by 31 spreads
 * the sign. */
INLINE Ints top_left_bias(Ints a, Ints b)
{
    Ints b_is_positive = -b >> 31 & 1;
    return (a + b_is_positive - 1) >> 31;
}

/* The edge functions at a sample, given in subpixels. Samples are whole pixels apart, so dividing by
 * SUBPIXELS and rounding down changes no sign. */
INLINE void edge_values(const ScreenPoints c[3], const EdgeFunctions *edges, Ints at_x, Ints at_y,
                        bool all_small, Ints values[3])
{
    for (int i = 0; i < 3; i++) {
        Ints a = edges->a[i];
        Ints b = edges->b[i];
        Ints x = at_x - c[i].x;
        Ints y = at_y - c[i].y;
        values[i] = all_small
                        ? (Ints)((Uints)a * (Uints)x + (Uints)b * (Uints)y + (Uints)top_left_bias(a, b)) >>
                              SUBPIXEL_BITS
                        : distant_constant(a, b, x, y, top_left_bias(a, b));
    }
}

/* The three are all zero or more if none has its sign bit set. */
INLINE Mask inside_all(const Ints values[3])
{
    return ints_less(ints(-1), values[0] | values[1] | values[2]);
}

/* A vector of triangles, set up for one tile. The edges' origin is the corner of the box. */
typedef struct TriangleSetup {
    EdgeFunctions edges;
    DepthPlane depth;
    Boxes boxes;
    /* With MSAA, `edges.c` is the largest of the samples' values, so that one test rejects a whole pixel.
     * Adding these gives each sample's own. */
    Ints shortfalls[MSAA_SAMPLES][3];
    Floats sample_rises[MSAA_SAMPLES]; /* of the inverse depth, from the pixel's centre */
} TriangleSetup;

/* `setup->boxes` must be cut to the tile already, and `facing` is that of the triangles' draws. Only the
 * `used` lanes get meaningful results. `offsets` are those of ROTATED_GRID, or NULL for the pixel's centre.
 */
INLINE void triangle_setup(const Frame *frame, const ScreenPoints c[3], Floats signed_area, Floats facing,
                           Mask used, const SampleOffset *offsets, TriangleSetup *setup)
{
    EdgeFunctions *edges = &setup->edges;
    Ints flip = (Ints)signed_area >> 31; /* so that the inside is positive for either winding */
    for (int i = 0; i < 3; i++) {
        edges->a[i] = negate_where(c[i].y - c[(i + 1) % 3].y, flip);
        edges->b[i] = negate_where(c[(i + 1) % 3].x - c[i].x, flip);
    }
    bool all_small = !mask_any(used & (Mask)~triangles_are_small(c));
    Ints x = setup->boxes.left * SUBPIXELS;
    Ints y = setup->boxes.top * SUBPIXELS;
    setup->depth =
        depth_plane(&frame->view, frame->plan.painter, c, signed_area, is_clockwise(signed_area * facing));
    if (!offsets) {
        edge_values(c, edges, x, y, all_small, edges->c);
        return;
    }
    Ints(*values)[3] = setup->shortfalls;
    for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
        edge_values(c, edges, x + offsets[sample].x, y + offsets[sample].y, all_small, values[sample]);
        setup->sample_rises[sample] = rise_to_sample(&setup->depth, offsets[sample]);
    }
    for (int i = 0; i < 3; i++) {
        edges->c[i] = ints_max(ints_max(values[0][i], values[1][i]), ints_max(values[2][i], values[3][i]));
        for (int sample = 0; sample < MSAA_SAMPLES; sample++)
            values[sample][i] = (Ints)((Uints)values[sample][i] - (Uints)edges->c[i]);
    }
}

/* One stamp under a triangle's box, in one plane. */
typedef struct Stamp {
    int place;
    Floats
        inverse_depth; /* not a number where the triangle does not cover it, so that every comparison fails */
    int sample;        /* the plane's number; a stamp's planes are visited one after the other */
} Stamp;

typedef void StampFunction(void *context, const Stamp *stamp);

/* Narrows a row of stamps, whose edge functions start at `values`, to the columns that all edges reach. */
INLINE void narrow_row(const TriangleSetup *setup, int lane, const Ints values[3], int *first, int *last)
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

/* Spreads the sign of a negative edge function over all bits, which makes a float that is not a number. */
INLINE Floats where_inside(const Ints values[3], Floats inverse_depth)
{
    return floats_of_bits(bits_of(inverse_depth) | (Uints)((values[0] | values[1] | values[2]) >> 31));
}

INLINE void visit_samples(const TriangleSetup *setup, int lane, const SampleOffset *offsets,
                          const DepthPlane *depth, const Ints values[3], Floats x, Floats y, int place,
                          StampFunction *visit, void *context)
{
    if (!offsets) {
        visit(context, &(Stamp){place, where_inside(values, inverse_depth_at(depth, x, y))});
        return;
    }
#pragma GCC unroll 4
    for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
        Ints own[3];
        for (int i = 0; i < 3; i++)
            own[i] = wrapping_add(values[i], ints(setup->shortfalls[sample][i][lane]));
        Floats inverse_depth = inverse_depth_beside(depth, x, y, floats(setup->sample_rises[sample][lane]));
        visit(context, &(Stamp){place + sample * SAMPLE_STRIDE, where_inside(own, inverse_depth), sample});
    }
}

/* A stamp in which a triangle covers some sample. */
typedef struct Hit {
    Ints values[3];
    Floats x, y;
    int place;
} Hit;

/* Calls `visit`, which is meant to be inlined, for the stamps that one lane's triangle may cover. */
INLINE void visit_stamps(const Tile *tile, const TriangleSetup *setup, int lane, const SampleOffset *offsets,
                         StampFunction *visit, void *context)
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
    Floats at_y = to_floats(stamp_rows() + top);
    enum { ROW_STAMPS = TILE_WIDTH / STAMP_WIDTH };
    /* With MSAA, a stamp costs enough to be skipped if it is empty. That cannot be predicted, so the others
     * are listed first. */
    Hit hits[2 * ROW_STAMPS];
    Hit *end = hits;
    for (int y = top; y <= bottom; y += STAMP_HEIGHT, at_y += (float)STAMP_HEIGHT) {
        int first = 0;
        int last = width;
        Ints values[3] = {row[0], row[1], row[2]};
        Floats at_x = left_x;
        if (width >= WIDE) {
            narrow_row(setup, lane, row, &first, &last);
            first = MIN(first, TILE_WIDTH);
            for (int i = 0; i < 3; i++)
                values[i] = wrapping_add(values[i], ints(setup->edges.a[i][lane] * first));
            at_x += (float)first;
        }
        int place = TILE_PLACE(left + first - tile->left, y - tile->top);
        for (int x = first; x <= last; x += STAMP_WIDTH, at_x += (float)STAMP_WIDTH, place += 16) {
            if (offsets) {
                for (int i = 0; i < 3; i++)
                    end->values[i] = values[i];
                end->x = at_x;
                end->y = at_y;
                end->place = place;
                end += !mask_all(ints_less(values[0] | values[1] | values[2], ints(0)));
            } else {
                visit_samples(setup, lane, offsets, &depth, values, at_x, at_y, place, visit, context);
            }
            for (int i = 0; i < 3; i++)
                values[i] = wrapping_add(values[i], across[i]);
        }
        for (int i = 0; i < 3; i++)
            row[i] = wrapping_add(row[i], down[i]);
        if (offsets && (y + STAMP_HEIGHT > bottom || end > hits + ROW_STAMPS)) {
            for (const Hit *hit = hits; hit < end; hit++)
                visit_samples(setup, lane, offsets, &depth, hit->values, hit->x, hit->y, hit->place, visit,
                              context);
            end = hits;
        }
    }
}
