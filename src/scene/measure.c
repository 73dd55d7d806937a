#include "scene/measure.h"

#include "mesh/fans.h"

#include "mesh/seams.h"
#include "mesh/weld.h"

static bool find_open_edge(void *context, Fan *fan, int worker)
{
    (void)worker;
    atomic_bool *open = context;
    if (*open)
        return true;
    if (!fan_sort_edges(fan))
        return false;
    const Keyed *edges = fan->edges.items;
    int balance = 0;
    for (size_t i = 0; i < fan->edges.count; i++) {
        balance += edges[i].item % 2 ? 1 : -1;
        if (balance != 0 && (i + 1 == fan->edges.count || edges[i + 1].key != edges[i].key))
            *open = true;
    }
    return true;
}

bool mesh_measure(const Mesh *mesh, Pool *pool, Measures *measures)
{
    size_t count = mesh_triangle_count(mesh);
    Double3 centre = box_centre(mesh->bounds);
    double area = 0;
    double volume = 0;
    for (size_t triangle = 0; triangle < count; triangle++) {
        Double3 cross = mesh_cross(mesh, triangle);
        area += double3_length(cross) / 2;
        /* The signed volume of the tetrahedron between the triangle and the centre. */
        volume += double3_dot(cross, double3_sub(double3_of(mesh_position(mesh, 3 * triangle)), centre)) / 6;
    }
    atomic_bool open = area == 0;
    uint32_t *links = memory_new(3 * count, sizeof *links);
    uint32_t *welded = weld_positions(mesh, pool);
    bool ok = links && welded && seams_close(mesh, welded, pool) &&
              (open || fans_visit(&(FanTour){mesh, welded, NULL, links, find_open_edge, &open}, pool));
    free(welded);
    free(links);
    double scale = mesh->placement.scale;
    *measures = (Measures){area / (scale * scale), !open, fabs(volume) / (scale * scale * scale)};
    return ok;
}
