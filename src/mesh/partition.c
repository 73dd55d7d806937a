#include "mesh/partition.h"

enum { MOST_PARTITIONS = 64, FEW_PARTITIONS = 4, LEAST_POSITIONS = 1 << 12, RUN_BATCH = 64 };

typedef struct Partitioning {
    const Indices *corners;
    const uint32_t *welded;
    const atomic_bool *wanted;
    uint32_t each; /* positions in a partition */
    uint64_t *touched;
    PartitionTask *task;
    void *job;
} Partitioning;

static void find_touched(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Partitioning own = *(const Partitioning *)context;
    const Indices corners = *own.corners;
    for (size_t run = first; run < end; run++) {
        uint64_t bits = 0;
        for (size_t i = 3 * run * PARTITION_RUN, last = MIN(i + 3 * (size_t)PARTITION_RUN, corners.count);
             i < last; i++)
            if (!own.wanted || own.wanted[corners.items[i]])
                bits |= (uint64_t)1 << own.welded[corners.items[i]] / own.each;
        own.touched[run] = bits;
    }
}

static void run_partition(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Partitioning *partitioning = context;
    partitioning->task(partitioning->job,
                       (Partition){first, end - first, partitioning->corners->count / 3,
                                   partitioning->touched, (uint64_t)1 << first / partitioning->each});
}

void partitions_run(const Mesh *mesh, const uint32_t *welded, const atomic_bool *wanted, PartitionTask *task,
                    void *job, Pool *pool)
{
    size_t count = mesh->positions.count;
    size_t runs = (mesh_triangle_count(mesh) + PARTITION_RUN - 1) / PARTITION_RUN;
    Partitioning partitioning = {
        &mesh->corners[CHANNEL_POSITION],
        welded,
        wanted,
        (uint32_t)(count / (size_t)MIN(pool_size(pool), MOST_PARTITIONS) + LEAST_POSITIONS),
        NULL,
        task,
        job};
    /* For a few partitions, finding what to skip costs more than it saves. */
    if ((wanted || count / partitioning.each >= FEW_PARTITIONS) &&
        (partitioning.touched = memory_new(runs, sizeof *partitioning.touched)))
        pool_run(pool, runs, RUN_BATCH, find_touched, &partitioning);
    pool_run(pool, count, partitioning.each, run_partition, &partitioning);
    free(partitioning.touched);
}
