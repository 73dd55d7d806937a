#include "scene/strays.h"

#include "base/sort.h"
#include "scene/outline.h"

enum { SAMPLES = 2000, FEWEST_POINTS = 100 };

/* Tukey's fences, set wide: the box that holds all but the outer 1% along each axis, grown by twice its
 * diagonal. */
static Box fences_of(const Draw *draw, size_t points)
{
    float values[3][SAMPLES];
    size_t count = MIN(points, SAMPLES);
    for (size_t i = 0, before = 0; i < count; i++) {
        size_t point = (2 * i + 1) * points / (2 * count);
        while (point - before >= draw->geometry->points.count)
            before += draw++->geometry->points.count;
        Float3 position = float3_of(transform_point(
            &draw->transform, double3_of(draw->geometry->points.items[point - before].position)));
        for (int axis = 0; axis < 3; axis++)
            values[axis][i] = position.raw[axis];
    }
    Box box;
    for (int axis = 0; axis < 3; axis++) {
        sort_floats(values[axis], count);
        box.low.raw[axis] = values[axis][count / 100];
        box.high.raw[axis] = values[axis][count - 1 - count / 100];
    }
    float reach = 4 * (float)box_radius(box);
    for (int axis = 0; axis < 3; axis++) {
        box.low.raw[axis] -= reach;
        box.high.raw[axis] += reach;
    }
    return box;
}

typedef struct Sorting {
    Box fences, core;
    size_t strays;
} Sorting;

static bool core_holds(const void *shape, Double3 centre, Double3 reach)
{
    const Sorting *job = shape;
    return box_holds(job->core, double3_sub(centre, reach)) &&
           box_holds(job->core, double3_add(centre, reach));
}

static void sort_point(void *shape, Double3 point)
{
    Sorting *job = shape;
    if (box_holds(job->fences, point))
        job->core = box_with(job->core, float3_of(point));
    else
        job->strays++;
}

size_t find_strays(const Draw *draws, size_t count, size_t points, Box bounds, Box *core)
{
    if (points < FEWEST_POINTS)
        return 0;
    Sorting job = {fences_of(draws, points), EMPTY_BOX};
    if (box_holds(job.fences, double3_of(bounds.low)) && box_holds(job.fences, double3_of(bounds.high)))
        return 0;
    outline_draws(&(Outline){core_holds, sort_point, &job}, draws, count);
    *core = job.core;
    return box_is_empty(job.core) ? 0 : job.strays;
}
