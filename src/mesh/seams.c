#include "mesh/seams.h"

#include "base/sort.h"
#include "mesh/partition.h"

double seam_tolerance(Box bounds)
{
    double largest = 0;
    for (int axis = 0; axis < 3; axis++)
        largest = MAX(largest, MAX(fabsf(bounds.low.raw[axis]), fabsf(bounds.high.raw[axis])));
    return largest * 0x1p-20;
}

/* Union-find, with path halving. */
static uint32_t root_of(uint32_t *parents, uint32_t point)
{
    while (parents[point] != point)
        point = parents[point] = parents[parents[point]];
    return point;
}

/* Points that are near each other are as near along any direction. So they are sorted along one, chosen so
 * that no model's rows follow it, and each is compared with the few before it. */
uint32_t *weld_within(const Float3 *points, size_t count, double tolerance)
{
    enum { MOST_COMPARED = 64 };
    const Double3 along = {0.4082483, 0.5773503, 0.7071068};
    uint32_t *parents = memory_new(count, sizeof *parents);
    KeyedList sorted = {0};
    KeyedList spare = {0};
    bool ok = parents && ARRAY_RESIZE(sorted, count);
    for (uint32_t i = 0; ok && i < count; i++) {
        parents[i] = i;
        sorted.items[i] = (Keyed){key_of_float((float)double3_dot(double3_of(points[i]), along)), i};
    }
    ok = ok && sort_by_key(&sorted, &spare, NULL);
    for (size_t i = 1; ok && i < count; i++) {
        Keyed own = sorted.items[i];
        for (size_t back = 1; back <= MIN(i, MOST_COMPARED); back++) {
            Keyed other = sorted.items[i - back];
            if (float_of_key(own.key) - float_of_key(other.key) > 1.5 * tolerance)
                break;
            if (double3_length(double3_sub(double3_of(points[own.item]), double3_of(points[other.item]))) >
                tolerance)
                continue;
            uint32_t a = root_of(parents, own.item);
            uint32_t b = root_of(parents, other.item);
            parents[MAX(a, b)] = MIN(a, b);
        }
    }
    for (uint32_t i = 0; ok && i < count; i++)
        parents[i] = root_of(parents, i);
    free(sorted.items);
    free(spare.items);
    if (ok)
        return parents;
    free(parents);
    return NULL;
}

typedef struct BoundarySearch {
    const Mesh *mesh;
    const uint32_t *welded;
    uint32_t *gaps; /* for each position; zero unless it is on a boundary */
} BoundarySearch;

/* Round a closed fan, each neighbour comes once as the next corner and once as the previous one, so the sum
 * of next - previous is zero. An open fan leaves its two ends over. The numbers are cubed, so that the ends
 * of two open fans do not cancel by the regularity of a grid. */
static void sum_gaps(void *context, Partition partition)
{
    const BoundarySearch *search = context;
    const Indices corners = search->mesh->corners[CHANNEL_POSITION];
    const uint32_t *welded = search->welded;
    uint32_t *gaps = memset(search->gaps + partition.first, 0, partition.count * sizeof *gaps);
    FOR_PARTITION (triangle, partition) {
        const uint32_t *vertices = corners.items + 3 * triangle;
        uint32_t at[3] = {welded[vertices[0]], welded[vertices[1]], welded[vertices[2]]};
        uint32_t cubes[3];
        for (int i = 0; i < 3; i++)
            cubes[i] = (2 * at[i] + 1) * (2 * at[i] + 1) * (2 * at[i] + 1);
        for (int i = 0; i < 3; i++)
            if (at[i] - partition.first < partition.count)
                gaps[at[i] - partition.first] += cubes[(i + 1) % 3] - cubes[(i + 2) % 3];
    }
}

bool seams_close(const Mesh *mesh, uint32_t *welded, Pool *pool)
{
    size_t count = mesh->positions.count;
    BoundarySearch search = {mesh, welded, memory_new(count, sizeof *search.gaps)};
    if (!search.gaps)
        return false;
    partitions_run(mesh, welded, NULL, sum_gaps, &search, pool);

    Indices boundary = {0};
    ARRAY(Float3) points = {0};
    bool ok = true;
    for (uint32_t position = 0; ok && position < count; position++)
        ok = search.gaps[position] == 0 ||
             (ARRAY_PUSH(boundary, position) && ARRAY_PUSH(points, mesh->positions.items[position]));
    free(search.gaps);

    uint32_t *firsts = ok ? weld_within(points.items, boundary.count, seam_tolerance(mesh->bounds)) : NULL;
    for (size_t i = 0; firsts && i < boundary.count; i++)
        welded[boundary.items[i]] = boundary.items[firsts[i]];
    for (size_t vertex = 0; firsts && boundary.count > 0 && vertex < count; vertex++)
        welded[vertex] = welded[welded[vertex]];
    ok = firsts != NULL;
    free(firsts);
    free(boundary.items);
    free(points.items);
    return ok;
}
