#include "scene/measure.h"

#include "mesh/boundary.h"
#include "mesh/seams.h"

/* Meshes that close each other share no more edges than this. */
enum { MOST_BOUNDARY_EDGES = 1 << 24 };

/* What all copies of a geometry have in common, in its stored coordinates. */
typedef struct Survey {
    const Geometry *geometry;
    size_t positions;
    double area;
    Double3 crosses; /* the sum of its triangles' cross products */
    double volume;   /* of the cone from its centre to its surface */
    Edges boundary;
} Survey;

static Double3 cross_of(const Geometry *geometry, size_t triangle)
{
    return triangle_cross(geometry_corner(geometry, triangle, 0), geometry_corner(geometry, triangle, 1),
                          geometry_corner(geometry, triangle, 2));
}

static bool survey_geometry(Survey *survey, const Geometry *geometry, Pool *pool)
{
    *survey = (Survey){.geometry = geometry, .boundary = survey->boundary};
    Mesh mesh;
    Indices *corners = &mesh.corners[CHANNEL_POSITION];
    if (!geometry_as_mesh(geometry, &mesh))
        return false;
    for (size_t triangle = 0; triangle < geometry->triangle_count; triangle++) {
        Double3 cross = cross_of(geometry, triangle);
        survey->area += double3_length(cross) / 2;
        survey->crosses = double3_add(survey->crosses, cross);
        survey->volume += double3_dot(cross, double3_sub(geometry_corner(geometry, triangle, 0),
                                                         box_centre(geometry->bounds))) /
                          6;
    }
    survey->boundary.count = 0;
    bool ok = corners->count == 0 || boundary_edges(&mesh, pool, &survey->boundary, &survey->positions);
    free(corners->items);
    return ok;
}

static double area_of(const Draw *draw, const Survey *survey)
{
    Double3 axis = double3_of(draw->transform.linear.col[0]);
    if (transform_keeps_angles(&draw->transform))
        return survey->area * double3_dot(axis, axis);
    double area = 0;
    for (size_t triangle = 0; triangle < draw->geometry->triangle_count; triangle++)
        area += double3_length(transform_cross(&draw->transform, cross_of(draw->geometry, triangle))) / 2;
    return area;
}

/* The signed volume of the tetrahedra between `apex` and each triangle. Moving the apex adds, for each
 * triangle, its area times the move along its normal, over 3. */
static double volume_of(const Draw *draw, const Survey *survey, Double3 apex)
{
    Double3 move = double3_sub(transform_point(&draw->transform, box_centre(draw->geometry->bounds)), apex);
    double volume = transform_determinant(&draw->transform) * survey->volume +
                    double3_dot(transform_cross(&draw->transform, survey->crosses), move) / 6;
    return draw->is_mirrored ? -volume : volume;
}

static bool add_boundary(const Draw *draw, const Edges *own, Edges *all)
{
    for (size_t i = 0; i < own->count; i++) {
        Edge edge;
        for (int end = 0; end < 2; end++)
            edge.ends[end ^ draw->is_mirrored] = float3_of(
                within_reach(transform_point(&draw->transform, double3_of(own->items[i].ends[end]))));
        if (!ARRAY_PUSH(*all, edge))
            return false;
    }
    return true;
}

static int by_geometry(const void *a, const void *b)
{
    const Draw *first = *(const Draw *const *)a;
    const Draw *second = *(const Draw *const *)b;
    uintptr_t left = (uintptr_t)first->geometry;
    uintptr_t right = (uintptr_t)second->geometry;
    return left != right ? (left > right) - (left < right) : (first > second) - (first < second);
}

bool scene_measure(const Scene *scene, Pool *pool, Measures *measures, Edges *open)
{
    *measures = (Measures){0};
    const Draw **draws = memory_new(scene->draws.count, sizeof *draws);
    if (!draws)
        return false;
    for (size_t i = 0; i < scene->draws.count; i++)
        draws[i] = &scene->draws.items[i];
    qsort(draws, scene->draws.count, sizeof *draws, by_geometry);

    Survey survey = {0};
    Edges boundaries = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < scene->draws.count; i++) {
        const Geometry *geometry = draws[i]->geometry;
        ok = (i > 0 && survey.geometry == geometry) || survey_geometry(&survey, geometry, pool);
        measures->vertices += geometry->listed_vertices > 0
                                  ? geometry->listed_vertices
                                  : survey.positions + geometry->points.count + geometry->line_ends.count;
        measures->area += area_of(draws[i], &survey);
        measures->volume += volume_of(draws[i], &survey, box_centre(scene->bounds));
        if (boundaries.count + survey.boundary.count > MOST_BOUNDARY_EDGES)
            measures->open_edges += survey.boundary.count;
        else
            ok = ok && add_boundary(draws[i], &survey.boundary, &boundaries);
    }
    ok = ok && (scene->draws.count == 1 || edges_cancel(&boundaries, seam_tolerance(scene->bounds)));
    measures->open_edges += boundaries.count;
    measures->watertight = measures->area > 0 && measures->open_edges == 0;
    double scale = scene->placement.scale;
    measures->area /= scale * scale;
    measures->volume = fabs(measures->volume) / (scale * scale * scale);
    free(draws);
    free(survey.boundary.items);
    free(open ? open->items : boundaries.items);
    if (open)
        *open = boundaries;
    return ok;
}
