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

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) - (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* They cancel if turning all of them round gives the same list again. */
bool edges_cancel(const Edges *edges, double tolerance, bool *cancel)
{
    size_t count = edges->count;
    uint32_t *ends = weld_within((const Float3 *)edges->items, 2 * count, tolerance);
    uint64_t *pairs = ends ? memory_new(2 * count, sizeof *pairs) : NULL;
    bool ok = pairs != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        pairs[i] = (uint64_t)ends[2 * i] << 32 | ends[2 * i + 1];
        pairs[count + i] = (uint64_t)ends[2 * i + 1] << 32 | ends[2 * i];
    }
    if (ok) {
        qsort(pairs, count, sizeof *pairs, by_value);
        qsort(pairs + count, count, sizeof *pairs, by_value);
        *cancel = memcmp(pairs, pairs + count, count * sizeof *pairs) == 0;
    }
    free(ends);
    free(pairs);
    return ok;
}
