/* Work in which each task goes through the triangles in order, but writes only to its own partition of the
 * positions. That needs no locks, and keeps the file's order whatever the number of threads. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

enum { PARTITION_RUN = 256 };

typedef struct Partition {
    size_t first, count; /* of the positions */
    size_t triangle_count;
    const uint64_t
        *touched; /* for each run of triangles, a bit for each partition that it has corners in; or NULL */
    uint64_t bit;
} Partition;

typedef void PartitionTask(void *job, Partition partition);

/* `welded` is from weld_positions(). Unless `wanted` is NULL, it marks the only vertices that the task cares
 * about. */
void partitions_run(const Mesh *mesh, const uint32_t *welded, const atomic_bool *wanted, PartitionTask *task,
                    void *job, Pool *pool);

/* The first triangle from this one on that may concern the partition, or one beyond the last. */
static inline size_t partition_next(Partition partition, size_t triangle)
{
    while (triangle % PARTITION_RUN == 0 && partition.touched && triangle < partition.triangle_count &&
           !(partition.touched[triangle / PARTITION_RUN] & partition.bit))
        triangle += PARTITION_RUN;
    return triangle;
}

#define FOR_PARTITION(triangle, partition)                                                        \
    for (size_t triangle = partition_next(partition, 0); (triangle) < (partition).triangle_count; \
         (triangle) = partition_next(partition, (triangle) + 1))
