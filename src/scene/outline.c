#include "scene/outline.h"

/* The i-th of `count` in an order that jumps about, so that the outline is soon known. */
static size_t scrambled(size_t i, size_t count)
{
    return i * 1000000007 % count;
}

static bool holds_box(const Outline *outline, const Draw *draw, Double3 centre, Double3 reach)
{
    return outline->holds(outline->shape, transform_point(&draw->transform, centre),
                          transform_reach(&draw->transform, double3_scale(reach, 1.001)));
}

static void include(const Outline *outline, const Draw *draw, Float3 position)
{
    outline->include(outline->shape, draw->is_moved ? transform_point(&draw->transform, double3_of(position))
                                                    : double3_of(position));
}

static void outline_clusters(const Outline *outline, const Draw *draw, bool of_points)
{
    const Geometry *geometry = draw->geometry;
    size_t count = of_points ? geometry->point_cluster_count : geometry->cluster_count;
    for (size_t i = 0; i < count; i++) {
        const Cluster *cluster =
            (of_points ? geometry->point_clusters : geometry->clusters) + scrambled(i, count);
        if (holds_box(outline, draw, double3_of(cluster->centre), double3_of(cluster->reach)))
            continue;
        for (size_t v = cluster->first_vertex; v < cluster->first_vertex + cluster->vertex_count; v++)
            include(outline, draw, of_points ? geometry->points.items[v].position : geometry->positions[v]);
    }
}

void outline_draws(const Outline *outline, const Draw *draws, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const Draw *draw = &draws[scrambled(i, count)];
        const Geometry *geometry = draw->geometry;
        if (holds_box(outline, draw, box_centre(geometry->bounds),
                      double3_scale(box_size(geometry->bounds), 0.5)))
            continue;
        outline_clusters(outline, draw, false);
        outline_clusters(outline, draw, true);
        for (size_t end = 0; end < geometry->line_ends.count; end++)
            include(outline, draw, geometry->line_ends.items[end].position);
    }
}

static bool bounds_hold(const void *shape, Double3 centre, Double3 reach)
{
    const Box *box = shape;
    return box_holds(*box, double3_sub(centre, reach)) && box_holds(*box, double3_add(centre, reach));
}

static void box_include(void *shape, Double3 point)
{
    *(Box *)shape = box_with(*(Box *)shape, float3_of(within_reach(point)));
}

/* Whether it takes each axis to an axis, and so a box to a box. */
static bool keeps_axes(const Transform *transform)
{
    int zeros = 0;
    for (int column = 0; column < 3; column++) {
        Float3 v = transform->linear.col[column];
        zeros += MIN((v.x == 0) + (v.y == 0) + (v.z == 0), 2);
    }
    return zeros == 6;
}

Box draws_bounds(const Draw *draws, size_t count)
{
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < count; i++) {
        const Draw *draw = &draws[scrambled(i, count)];
        if (!keeps_axes(&draw->transform)) {
            outline_draws(&(Outline){bounds_hold, box_include, &box}, draw, 1);
            continue;
        }
        box_include(&box, transform_point(&draw->transform, double3_of(draw->geometry->bounds.low)));
        box_include(&box, transform_point(&draw->transform, double3_of(draw->geometry->bounds.high)));
    }
    return box;
}
