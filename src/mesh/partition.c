#include "mesh/partition.h"

enum { MOST_SHARES = 64, FEW_SHARES = 4, LEAST_POSITIONS = 1 << 12, RUN_BATCH = 64 };

typedef struct Sharing {
    const Indices *corners;
    const uint32_t *welded;
    uint32_t each; /* positions in a share */
    uint64_t *touched;
    ShareTask *task;
    void *job;
} Sharing;

static void find_touched(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Sharing *sharing = context;
    for (size_t run = first; run < end; run++) {
        uint64_t bits = 0;
        for (size_t i = 3 * run * SHARE_RUN; i < MIN(3 * (run + 1) * SHARE_RUN, sharing->corners->count); i++)
            bits |= (uint64_t)1 << sharing->welded[sharing->corners->items[i]] / sharing->each;
        sharing->touched[run] = bits;
    }
}

static void run_share(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Sharing *sharing = context;
    sharing->task(sharing->job, (Share){first, end - first, sharing->corners->count / 3, sharing->touched,
                                        (uint64_t)1 << first / sharing->each});
}

void shares_run(const Mesh *mesh, const uint32_t *welded, ShareTask *task, void *job, Pool *pool)
{
    size_t count = mesh->positions.count;
    size_t runs = (mesh_triangle_count(mesh) + SHARE_RUN - 1) / SHARE_RUN;
    Sharing sharing = {&mesh->corners[CHANNEL_POSITION],
                       welded,
                       (uint32_t)(count / (size_t)MIN(pool_size(pool), MOST_SHARES) + LEAST_POSITIONS),
                       NULL,
                       task,
                       job};
    /* For a few shares, finding what to skip costs more than it saves. */
    if (count / sharing.each >= FEW_SHARES && (sharing.touched = memory_new(runs, sizeof *sharing.touched)))
        pool_run(pool, runs, RUN_BATCH, find_touched, &sharing);
    pool_run(pool, count, sharing.each, run_share, &sharing);
    free(sharing.touched);
}
