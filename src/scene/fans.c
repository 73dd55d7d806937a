#include "scene/fans.h"

#include "scene/weld.h"

#include <stdatomic.h>

enum { BATCH = 1 << 12, MAX_LINKERS = 8 };

typedef struct Job {
    const Mesh *mesh;
    uint32_t *sites;
    uint32_t *heads, *links; /* a linked list of corners for each site */
    FanVisitor *visitor;
    void *context;
    atomic_bool failed;
} Job;

/* Each task reads all corners but links only its own sites: no locks, and the same order every time. */
static void link_corners(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    const Indices corners = job->mesh->corners[CHANNEL_POSITION];
    memset(job->heads + first, 0xff, (end - first) * sizeof *job->heads);
    for (uint32_t corner = 0; corner < corners.count; corner++) {
        uint32_t site = job->sites[corners.items[corner]];
        if (site - first < end - first) {
            job->links[corner] = job->heads[site];
            job->heads[site] = corner;
        }
    }
}

static void visit_sites(void *context, size_t first, size_t end, int worker)
{
    Job *job = context;
    Fan fan = {.mesh = job->mesh, .sites = job->sites};
    bool ok = true;
    for (size_t site = first; ok && site < end; site++) {
        fan.corners.count = 0;
        for (uint32_t corner = job->heads[site]; ok && corner != NO_INDEX; corner = job->links[corner])
            ok = ARRAY_PUSH(fan.corners, corner);
        ok = ok && (fan.corners.count == 0 || job->visitor(job->context, &fan, worker));
    }
    if (!ok)
        job->failed = true;
    free(fan.corners.items);
    free(fan.edges.items);
    free(fan.spare.items);
}

bool fans_visit(const Mesh *mesh, Pool *pool, uint32_t *links, FanVisitor *visitor, void *context)
{
    size_t count = mesh->positions.count;
    Job job = {.mesh = mesh, .sites = weld_sites(mesh, pool), .visitor = visitor, .context = context};
    job.links = links;
    job.heads = memory_new(count, sizeof *job.heads);
    job.failed = !job.sites || !job.heads;
    if (!job.failed) {
        pool_run(pool, count, count / (size_t)MIN(pool_size(pool), MAX_LINKERS) + BATCH, link_corners, &job);
        pool_run(pool, count, BATCH, visit_sites, &job);
    }
    free(job.sites);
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
        uint32_t here = fan->sites[vertices[corner % 3]];
        uint32_t next = fan->sites[vertices[(corner + 1) % 3]];
        uint32_t previous = fan->sites[vertices[(corner + 2) % 3]];
        if (here != next && here != previous && next != previous) {
            fan->edges.items[fan->edges.count++] = (Keyed){next, 2 * i};
            fan->edges.items[fan->edges.count++] = (Keyed){previous, 2 * i + 1};
        }
    }
    return sort_by_key(&fan->edges, &fan->spare, NULL);
}
