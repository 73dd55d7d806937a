#include "render/clip.h"

enum { PLANES = 5, MAX_CORNERS = MAX_CLIPPED + 2 };

typedef struct ClipCorner {
    Double3 rows; /* x, y and depth, before the division */
    double barycentric[2];
    const ScreenPoint *projected; /* if it needs no clipping */
} ClipCorner;

/* Negative on the side of the plane that is cut away. */
static double clearance(const View *view, const ClipCorner *corner, int plane)
{
    Double3 p = corner->rows;
    double guard = GUARD_BAND * (view->perspective ? p.z : 1);
    double all[PLANES] = {p.z - view->near, guard - p.x, guard + p.x, guard - p.y, guard + p.y};
    /* A corner that unclipped neighbours use stays, even if doubles find it a hair outside. */
    return corner->projected ? MAX(all[plane], 0) : all[plane];
}

/* Always from the inner end, so that both triangles on an edge get the very same point. */
static ClipCorner crossing(const ClipCorner *inner, double inner_clearance, const ClipCorner *outer,
                           double outer_clearance)
{
    double t = inner_clearance / (inner_clearance - outer_clearance);
    return (ClipCorner){
        .rows = double3_step(inner->rows, double3_sub(outer->rows, inner->rows), t),
        .barycentric = {inner->barycentric[0] + t * (outer->barycentric[0] - inner->barycentric[0]),
                        inner->barycentric[1] + t * (outer->barycentric[1] - inner->barycentric[1])},
    };
}

/* Against one plane. Returns the new number of corners. */
static int clip_polygon(const View *view, int plane, ClipCorner corners[MAX_CORNERS], int count)
{
    ClipCorner kept[2 * MAX_CORNERS];
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const ClipCorner *a = &corners[i];
        const ClipCorner *b = &corners[(i + 1) % count];
        double at_a = clearance(view, a, plane);
        double at_b = clearance(view, b, plane);
        if (at_a >= 0)
            kept[kept_count++] = *a;
        if (at_a >= 0 && at_b < 0)
            kept[kept_count++] = crossing(a, at_a, b, at_b);
        else if (at_a < 0 && at_b >= 0)
            kept[kept_count++] = crossing(b, at_b, a, at_a);
    }
    /* A convex polygon gains at most one corner, but rounding can make a sliver concave. */
    kept_count = MIN(kept_count, MAX_CORNERS);
    memcpy(corners, kept, (size_t)kept_count * sizeof *kept);
    return kept_count;
}

static ScreenPoint to_screen(const View *view, const ClipCorner *corner)
{
    if (corner->projected)
        return *corner->projected;
    double depth = MAX(corner->rows.z, view->near);
    double w = view->perspective ? depth : 1;
    return (ScreenPoint){
        .x = (int32_t)lrint(CLAMP(corner->rows.x / w, -GUARD_BAND, GUARD_BAND)) + view->centre_x,
        .y = (int32_t)lrint(CLAMP(corner->rows.y / w, -GUARD_BAND, GUARD_BAND)) + view->centre_y,
        .depth = (float)depth,
        .inverse_depth = (float)(view->perspective ? 1 / depth : -depth),
    };
}

/* Values on the screen are counted from a triangle's first corner, so that should be near the picture. */
static void start_near_centre(const View *view, ScreenTriangle *on_screen)
{
    const ScreenTriangle was = *on_screen;
    int32_t away[3];
    for (int i = 0; i < 3; i++)
        away[i] = MAX(abs(was.corner[i].x - view->centre_x), abs(was.corner[i].y - view->centre_y));
    int first = away[0] <= MIN(away[1], away[2]) ? 0 : away[1] <= away[2] ? 1 : 2;
    for (int i = 0; i < 3; i++) {
        on_screen->corner[i] = was.corner[(first + i) % 3];
        memcpy(on_screen->barycentric[i], was.barycentric[(first + i) % 3], sizeof was.barycentric[i]);
    }
}

int clip_triangle(const View *view, const Projection *projection, const Float3 positions[3],
                  const ScreenTriangle *whole, ScreenTriangle clipped_triangles[MAX_CLIPPED])
{
    const ScreenPoint *corners = whole->corner;
    ClipCorner polygon[MAX_CORNERS];
    for (int i = 0; i < 3; i++)
        polygon[i] = (ClipCorner){projection_rows(projection, double3_of(positions[i])),
                                  {i == 1, i == 2},
                                  corners[i].inverse_depth == NEEDS_CLIPPING ? NULL : &corners[i]};
    int count = 3;
    for (int plane = 0; plane < PLANES && count >= 3; plane++)
        count = clip_polygon(view, plane, polygon, count);
    for (int p = 0; p + 2 < count; p++) {
        clipped_triangles[p] = (ScreenTriangle){.triangle = whole->triangle, .clipped = true};
        for (int i = 0; i < 3; i++) {
            const ClipCorner *corner = &polygon[i == 0 ? 0 : p + i];
            clipped_triangles[p].corner[i] = to_screen(view, corner);
            clipped_triangles[p].corner[i].depth = corners[i].depth;
            clipped_triangles[p].barycentric[i][0] = (float)corner->barycentric[0];
            clipped_triangles[p].barycentric[i][1] = (float)corner->barycentric[1];
        }
        start_near_centre(view, &clipped_triangles[p]);
    }
    return MAX(count - 2, 0);
}

/* A side of the rectangle and the eye span a plane: x / w < left is x < left w wherever w is positive, and
 * that is linear over the triangle. A spare pixel all round covers the samples' offsets and snapping. */
bool triangle_misses(const View *view, const Projection *projection, const Float3 positions[3], int left,
                     int top, int width, int height)
{
    double low_x = (left - 1.0) * SUBPIXELS - view->centre_x;
    double low_y = (top - 1.0) * SUBPIXELS - view->centre_y;
    double high_x = low_x + (width + 1.0) * SUBPIXELS;
    double high_y = low_y + (height + 1.0) * SUBPIXELS;
    int beyond = 15;
    for (int i = 0; i < 3; i++) {
        Double3 p = projection_rows(projection, double3_of(positions[i]));
        double w = view->perspective ? p.z : 1;
        beyond &=
            (p.x < low_x * w) | (p.x > high_x * w) << 1 | (p.y < low_y * w) << 2 | (p.y > high_y * w) << 3;
    }
    return beyond != 0;
}

bool clip_line(const View *view, const Projection *projection, Double3 from, Double3 to, ScreenPoint ends[2],
               double fractions[2])
{
    ClipCorner line[2] = {{.rows = projection_rows(projection, from)},
                          {.rows = projection_rows(projection, to), .barycentric = {1}}};
    for (int plane = 0; plane < PLANES; plane++) {
        double at[2] = {clearance(view, &line[0], plane), clearance(view, &line[1], plane)};
        if (!(at[0] >= 0) && !(at[1] >= 0))
            return false;
        for (int i = 0; i < 2; i++)
            if (at[i] < 0)
                line[i] = crossing(&line[1 - i], at[1 - i], &line[i], at[i]);
    }
    for (int i = 0; i < 2; i++) {
        ends[i] = to_screen(view, &line[i]);
        fractions[i] = line[i].barycentric[0];
    }
    return true;
}
