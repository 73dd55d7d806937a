#include "scene/morton.h"

#include "base/sort.h"

enum { BATCH = 1 << 15, CELLS = 1 << 10 };

typedef struct Job {
    const Mesh *mesh;
    KeyedList list;
    uint32_t *order;
} Job;

/* Puts two zeros between each two of the ten low bits. */
static uint32_t spread(uint32_t bits)
{
    bits = (bits | bits << 16) & 0x030000ff;
    bits = (bits | bits << 8) & 0x0300f00f;
    bits = (bits | bits << 4) & 0x030c30c3;
    return (bits | bits << 2) & 0x09249249;
}

/* A triangle's key is the grid cell of its centroid, with the bits of x, y and z interleaved. */
static void make_keys(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    const Mesh *mesh = job->mesh;
    Double3 size = box_size(mesh->bounds);
    float to_cells = (float)(CELLS / (3 * MAX(MAX(size.x, size.y), MAX(size.z, 1e-30))));
    for (size_t triangle = first; triangle < end; triangle++) {
        Float3 a = mesh_position(mesh, 3 * triangle);
        Float3 b = mesh_position(mesh, 3 * triangle + 1);
        Float3 c = mesh_position(mesh, 3 * triangle + 2);
        uint32_t key = 0;
        for (int axis = 0; axis < 3; axis++) {
            float cell =
                (a.raw[axis] + b.raw[axis] + c.raw[axis] - 3 * mesh->bounds.low.raw[axis]) * to_cells;
            key |= spread((uint32_t)CLAMP(cell, 0, CELLS - 1)) << axis;
        }
        job->list.items[triangle] = (Keyed){key, (uint32_t)triangle};
    }
}

static void drop_keys(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    for (size_t i = first; i < end; i++)
        job->order[i] = job->list.items[i].item;
}

uint32_t *morton_order(const Mesh *mesh, Pool *pool)
{
    size_t count = mesh_triangle_count(mesh);
    Job job = {.mesh = mesh};
    if (!ARRAY_RESIZE(job.list, count))
        return NULL;
    pool_run(pool, count, BATCH, make_keys, &job);
    KeyedList spare = {0};
    bool sorted = sort_by_key(&job.list, &spare, pool);
    free(spare.items);
    job.order = sorted ? memory_new(count, sizeof *job.order) : NULL;
    if (job.order)
        pool_run(pool, count, BATCH, drop_keys, &job);
    free(job.list.items);
    return job.order;
}
