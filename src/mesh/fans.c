#include "mesh/fans.h"

#include "mesh/partition.h"

enum { BATCH = 1 << 12, LOOK_AHEAD = 1024 };

typedef struct FanWalk {
    FanTour tour;
    uint32_t
        *heads; /* with the links, a list of corners for each position; they hold a corner's number plus 1 */
    atomic_bool failed;
} FanWalk;

static void link_corners(void *context, Partition partition)
{
    const FanWalk *job = context;
    const FanTour tour = job->tour;
    const Indices corners = tour.mesh->corners[CHANNEL_POSITION];
    memset(job->heads + partition.first, 0, partition.count * sizeof *job->heads);
    FOR_PARTITION (triangle, partition) {
        __builtin_prefetch(corners.items + MIN(3 * triangle + LOOK_AHEAD, corners.count));
        for (uint32_t i = 0, corner = 3 * (uint32_t)triangle; i < 3; i++, corner++) {
            if (tour.wanted && !tour.wanted[corners.items[corner]])
                continue;
            uint32_t position = tour.welded[corners.items[corner]];
            if (position - partition.first < partition.count) {
                tour.links[corner] = job->heads[position];
                job->heads[position] = corner + 1;
            }
        }
    }
}

static void visit_positions(void *context, size_t first, size_t end, int worker)
{
    FanWalk *job = context;
    const FanTour *tour = &job->tour;
    Fan fan = {.mesh = tour->mesh, .welded = tour->welded};
    bool ok = true;
    for (size_t position = first; ok && position < end; position++) {
        fan.corners.count = 0;
        for (uint32_t link = job->heads[position]; ok && link; link = tour->links[link - 1])
            ok = ARRAY_PUSH(fan.corners, link - 1);
        ok = ok && (fan.corners.count == 0 || tour->visitor(tour->context, &fan, worker));
    }
    if (!ok)
        job->failed = true;
    free(fan.corners.items);
    free(fan.edges.items);
    free(fan.spare.items);
}

bool fans_visit(const FanTour *tour, Pool *pool)
{
    size_t count = tour->mesh->positions.count;
    FanWalk job = {*tour, memory_new(count, sizeof *job.heads), false};
    if (!job.heads)
        return false;
    partitions_run(tour->mesh, tour->welded, tour->wanted, link_corners, &job, pool);
    pool_run(pool, count, BATCH, visit_positions, &job);
    free(job.heads);
    return !job.failed;
}

bool fan_sort_edges(Fan *fan)
{
    if (!ARRAY_RESERVE(fan->edges, 2 * fan->corners.count))
        return false;
    fan->edges.count = 0;
    for (uint32_t i = 0; i < fan->corners.count; i++) {
        uint32_t corner = fan->corners.items[i];
        const uint32_t *vertices = fan->mesh->corners[CHANNEL_POSITION].items + (corner - corner % 3);
        uint32_t here = fan->welded[vertices[corner % 3]];
        uint32_t next = fan->welded[vertices[(corner + 1) % 3]];
        uint32_t previous = fan->welded[vertices[(corner + 2) % 3]];
        if (here != next && here != previous && next != previous) {
            fan->edges.items[fan->edges.count++] = (Keyed){next, 2 * i};
            fan->edges.items[fan->edges.count++] = (Keyed){previous, 2 * i + 1};
        }
    }
    return sort_by_key(&fan->edges, &fan->spare, NULL);
}
