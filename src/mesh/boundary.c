#include "mesh/boundary.h"

#include "mesh/fans.h"
#include "mesh/seams.h"
#include "mesh/weld.h"

/* Each edge is seen from both its ends, and kept by the one that it leaves. */
static bool find_boundary_edges(void *context, Fan *fan, int worker)
{
    Edges *boundary = (Edges *)context + worker;
    if (!fan_sort_edges(fan))
        return false;
    const Keyed *edges = fan->edges.items;
    int leaving = 0;
    for (size_t i = 0; i < fan->edges.count; i++) {
        leaving += edges[i].item % 2 ? -1 : 1;
        if (i + 1 < fan->edges.count && edges[i + 1].key == edges[i].key)
            continue;
        for (; leaving > 0; leaving--)
            if (!ARRAY_PUSH(*boundary, (Edge){{mesh_position(fan->mesh, fan->corners.items[0]),
                                               fan->mesh->positions.items[edges[i].key]}}))
                return false;
        leaving = 0;
    }
    return true;
}

bool boundary_edges(const Mesh *mesh, Pool *pool, Edges *boundary, size_t *positions)
{
    Edges found[MAX_WORKERS] = {0};
    uint32_t *links = memory_new(3 * mesh_triangle_count(mesh), sizeof *links);
    uint32_t *welded = weld_positions(mesh, pool);
    bool ok = links && welded && seams_close(mesh, welded, pool) &&
              fans_visit(&(FanTour){mesh, welded, NULL, links, find_boundary_edges, found}, pool);
    for (size_t vertex = 0; ok && vertex < mesh->positions.count; vertex++)
        *positions += welded[vertex] == vertex;
    for (int worker = 0; worker < pool_size(pool); worker++) {
        ok = ok && ARRAY_APPEND(*boundary, found[worker].items, found[worker].count);
        free(found[worker].items);
    }
    free(welded);
    free(links);
    return ok;
}

/* An edge by its two positions, the lower first. */
typedef struct Welded {
    uint64_t pair;
    Edge edge;
    int direction;
} Welded;

static int by_pair(const void *a, const void *b)
{
    return (((const Welded *)a)->pair > ((const Welded *)b)->pair) -
           (((const Welded *)a)->pair < ((const Welded *)b)->pair);
}

bool edges_cancel(Edges *edges, double tolerance)
{
    size_t count = edges->count;
    uint32_t *ends = weld_within((const Float3 *)edges->items, 2 * count, tolerance);
    Welded *sorted = ends ? memory_new(count, sizeof *sorted) : NULL;
    for (size_t i = 0; sorted && i < count; i++) {
        uint32_t from = ends[2 * i];
        uint32_t to = ends[2 * i + 1];
        sorted[i] = (Welded){(uint64_t)MIN(from, to) << 32 | MAX(from, to), edges->items[i],
                             (from < to) - (from > to)};
    }
    free(ends);
    if (!sorted)
        return false;
    qsort(sorted, count, sizeof *sorted, by_pair);
    edges->count = 0;
    int balance = 0;
    for (size_t i = 0; i < count; i++) {
        balance += sorted[i].direction;
        for (; balance != 0 && (i + 1 == count || sorted[i + 1].pair != sorted[i].pair);
             balance -= balance > 0 ? 1 : -1)
            edges->items[edges->count++] = sorted[i].edge;
    }
    free(sorted);
    return true;
}
