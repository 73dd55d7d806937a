/* Sorting along a Morton curve is fast and parallel, but the curve jumps, and a run that holds a jump has a
 * box that is mostly empty. So the curve only makes groups that fit in cache, and each is then halved across
 * its longest side, again and again. */
#include "mesh/locality.h"

#include "mesh/xyz.h"

enum { GROUP = 1 << 11, LOOK_AHEAD = 96 };
/* The grid has about a cell for each item, but counters beyond the cache pay only for very many. */
enum { USUAL_CELL_BITS = 6, MOST_CELL_BITS = 7, VERY_MANY = 1 << 23 };

/* A counting sort by grid cell. Each part of the mesh counts its cells, and then knows where its items
 * go. */
typedef struct CellSort {
    Scatter scatter;
    size_t run, part_size;
    int cell_bits;    /* on each axis */
    uint32_t *cells;  /* of each item */
    uint32_t *places; /* for each part and cell */
    uint32_t *order;
} CellSort;

static uint32_t *places_of(const CellSort *job, size_t item)
{
    return job->places + (item / job->part_size << 3 * job->cell_bits);
}

/* Three times the centroid. */
INLINE Xyz corner_sum(const Scatter *scatter, size_t item)
{
    const Float3 *positions = scatter->positions;
    if (!scatter->corners)
        return 3 * xyz_load(positions + item);
    const uint32_t *corners = scatter->corners + 3 * item;
    return xyz_load(positions + corners[0]) + xyz_load(positions + corners[1]) +
           xyz_load(positions + corners[2]);
}

/* A far item's corners, and the position of a nearer one, whose corners have come by now. */
INLINE void prefetch_items(const Scatter *scatter, size_t far, size_t nearer)
{
    if (scatter->corners)
        __builtin_prefetch(scatter->corners + 3 * far);
    __builtin_prefetch(scatter->positions +
                       (scatter->corners ? scatter->corners[3 * nearer + nearer % 3] : far));
}

/* Puts two zeros between each two of the low bits. */
INLINE Ints spread(Ints bits)
{
    bits = (bits | bits << 8) & 0x00f00f;
    bits = (bits | bits << 4) & 0x0c30c3;
    return (bits | bits << 2) & 0x249249;
}

/* A cell's number along the curve is the bits of its x, y and z, interleaved. */
static void count_cells(void *context, size_t first, size_t end, UNUSED int worker)
{
    const CellSort *job = context;
    const Scatter scatter = job->scatter;
    Double3 size = box_size(scatter.bounds);
    float side = (float)(1 << job->cell_bits);
    float to_cells = (float)(side / (3 * MAX(MAX(size.x, size.y), MAX(size.z, 1e-30))));
    Xyz low = 3 * xyz_load(&scatter.bounds.low);
    /* Fresh memory that is read before it is written faults twice. */
    uint32_t *counts = memset(places_of(job, first), 0, sizeof *counts << 3 * job->cell_bits);
    for (size_t item = first; item < end; item++) {
        prefetch_items(&scatter, MIN(item + 2 * (size_t)LOOK_AHEAD, end - 1),
                       MIN(item + LOOK_AHEAD / 2, end - 1));
        Ints bits = spread(to_ints(floats_clamp((corner_sum(&scatter, item) - low) * to_cells, 0, side - 1)));
        counts[job->cells[item] = (uint32_t)(bits[0] | bits[1] << 1 | bits[2] << 2)]++;
    }
}

static void counts_to_places(const CellSort *job, size_t count)
{
    uint32_t place = 0;
    for (size_t cell = 0; cell < (size_t)1 << 3 * job->cell_bits; cell++) {
        for (size_t part = 0; part * job->part_size < count; part++) {
            uint32_t *entry = &job->places[(part << 3 * job->cell_bits) + cell];
            place += *entry;
            *entry = place - *entry;
        }
    }
}

static void place_items(void *context, size_t first, size_t end, UNUSED int worker)
{
    const CellSort *job = context;
    uint32_t *places = places_of(job, first);
    for (size_t item = first; item < end; item++)
        job->order[places[job->cells[item]]++] = (uint32_t)item;
}

typedef struct Member {
    Float3 place;
    uint32_t item;
} Member;

/* Moves the members under `limit` to the front, and counts them. Each is written to both sides and kept on
 * one, since a branch could not be predicted. */
static size_t partition(Member *members, size_t count, int axis, float limit)
{
    Member over[GROUP];
    size_t under = 0;
    for (size_t i = 0; i < count; i++) {
        size_t step = members[i].place.raw[axis] < limit;
        members[under] = over[i - under] = members[i];
        under += step;
    }
    memcpy(members + under, over, (count - under) * sizeof *over);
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
    /* A sample tells the longest side well enough. */
    enum { SAMPLES = 64 };
    XyzBox sampled = xyz_box_empty();
    for (size_t i = 0; i < count; i += count / SAMPLES + 1)
        sampled = xyz_box_with(sampled, xyz_load(&members[i].place));
    Box box = box_of_xyz(sampled);
    Double3 size = box_size(box);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    size_t half = (count / run + 1) / 2 * run;
    select_lowest(members, count, half, axis, box.low.raw[axis], box.high.raw[axis]);
    halve(members, half, run);
    halve(members + half, count - half, run);
}

static void order_group(void *context, size_t first, size_t end, UNUSED int worker)
{
    const CellSort *job = context;
    Member members[GROUP] = {0};
    for (size_t i = first; i < end; i++) {
        prefetch_items(&job->scatter, job->order[MIN(i + LOOK_AHEAD, end - 1)],
                       job->order[MIN(i + LOOK_AHEAD / 2, end - 1)]);
        members[i - first] = (Member){float3_of_xyz(corner_sum(&job->scatter, job->order[i])), job->order[i]};
    }
    halve(members, end - first, job->run);
    for (size_t i = first; i < end; i++)
        job->order[i] = members[i - first].item;
}

uint32_t *locality_order(Scatter scatter, size_t run, Pool *pool)
{
    assert(run > 0 && (run & (run - 1)) == 0 && run <= GROUP);
    size_t count = scatter.count;
    CellSort job = {.scatter = scatter, .run = run};
    while (job.cell_bits < (count > VERY_MANY ? MOST_CELL_BITS : USUAL_CELL_BITS) &&
           (size_t)1 << 3 * job.cell_bits < count)
        job.cell_bits++;
    /* Each part has counters of its own, which must not outnumber its items. */
    size_t parts = CLAMP(count >> 3 * job.cell_bits, 1, (size_t)pool_size(pool));
    job.part_size = count / parts + 1;
    job.cells = memory_new(count, sizeof *job.cells);
    job.places = memory_new(parts << 3 * job.cell_bits, sizeof *job.places);
    job.order = job.cells && job.places ? memory_new(count, sizeof *job.order) : NULL;
    if (job.order) {
        pool_run(pool, count, job.part_size, count_cells, &job);
        counts_to_places(&job, count);
        pool_run(pool, count, job.part_size, place_items, &job);
        pool_run(pool, count, GROUP, order_group, &job);
    }
    free(job.cells);
    free(job.places);
    return job.order;
}
