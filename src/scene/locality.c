/* Sorting along a Morton curve is fast and parallel, but the curve jumps, and a run that holds a jump has a
 * box that is mostly empty. So the curve only makes groups that fit in cache, and each is then halved across
 * its longest side, again and again. */
#include "scene/locality.h"

#include "base/sort.h"

#include <cglm/struct/vec3.h>

enum { BATCH = 1 << 15, CELLS = 1 << 10, GROUP = 1 << 13 };

typedef struct Job {
    const Mesh *mesh;
    KeyedList list;
    uint32_t *order;
    size_t run;
} Job;

/* Three times the centroid. */
static inline Float3 corner_sum(const Mesh *mesh, size_t triangle)
{
    return glms_vec3_add(
        glms_vec3_add(mesh_position(mesh, 3 * triangle), mesh_position(mesh, 3 * triangle + 1)),
        mesh_position(mesh, 3 * triangle + 2));
}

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
        Float3 sum = corner_sum(mesh, triangle);
        uint32_t key = 0;
        for (int axis = 0; axis < 3; axis++) {
            float cell = (sum.raw[axis] - 3 * mesh->bounds.low.raw[axis]) * to_cells;
            key |= spread((uint32_t)CLAMP(cell, 0, CELLS - 1)) << axis;
        }
        job->list.items[triangle] = (Keyed){key, (uint32_t)triangle};
    }
}

typedef struct Member {
    Float3 place;
    uint32_t triangle;
} Member;

/* Moves the members under `limit` to the front, and counts them. No branch, since none could be predicted. */
static size_t partition(Member *members, size_t count, int axis, float limit)
{
    size_t under = 0;
    for (size_t i = 0; i < count; i++) {
        Member member = members[i];
        size_t step = members[i].place.raw[axis] < limit;
        members[i] = members[under];
        members[under] = member;
        under += step;
    }
    return under;
}

/* Puts the `wanted` lowest members first, by bisecting the range of their coordinates. A close call either
 * way does no harm, so the number of steps is bounded. */
static void select_lowest(Member *members, size_t count, size_t wanted, int axis, float low, float high)
{
    for (int step = 0; step < 12 && wanted > 0 && wanted < count; step++) {
        float middle = (low + high) / 2;
        size_t under = partition(members, count, axis, middle);
        if (under > wanted) {
            count = under;
            high = middle;
        } else {
            members += under;
            count -= under;
            wanted -= under;
            low = middle;
        }
    }
}

static void halve(Member *members, size_t count, size_t run)
{
    if (count <= run)
        return;
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < count; i++)
        box_include(&box, members[i].place);
    Double3 size = box_size(box);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    size_t half = (count / run + 1) / 2 * run;
    select_lowest(members, count, half, axis, box.low.raw[axis], box.high.raw[axis]);
    halve(members, half, run);
    halve(members + half, count - half, run);
}

static void order_group(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    Member members[GROUP];
    for (size_t i = first; i < end; i++)
        members[i - first] =
            (Member){corner_sum(job->mesh, job->list.items[i].item), job->list.items[i].item};
    halve(members, end - first, job->run);
    for (size_t i = first; i < end; i++)
        job->order[i] = members[i - first].triangle;
}

uint32_t *locality_order(const Mesh *mesh, size_t run, Pool *pool)
{
    size_t count = mesh_triangle_count(mesh);
    Job job = {.mesh = mesh, .run = run};
    if (!ARRAY_RESIZE(job.list, count))
        return NULL;
    pool_run(pool, count, BATCH, make_keys, &job);
    KeyedList spare = {0};
    bool sorted = sort_by_key(&job.list, &spare, pool);
    free(spare.items);
    job.order = sorted ? memory_new(count, sizeof *job.order) : NULL;
    if (job.order)
        pool_run(pool, count, GROUP, order_group, &job);
    free(job.list.items);
    return job.order;
}
