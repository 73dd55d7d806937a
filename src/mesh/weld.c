#include "mesh/weld.h"

#include "mesh/xyz.h"

enum { BATCH = 1 << 14, MOST_TABLES = 64, LOOK_AHEAD = 16, HANDFUL = 1024 };

/* Each task has a hash table for its share of the hashes, and goes through the vertices in order. So it needs
 * no locks, and the first vertex that it meets at a position is the lowest. */
typedef struct Welding {
    const Float3 *positions;
    size_t count;
    uint32_t *welded; /* hashes, until their task comes to them */
    uint8_t *owners;  /* the task of each vertex */
    atomic_size_t table_sizes[MOST_TABLES];
    uint32_t tables;
    atomic_bool failed;
} Welding;

static void hash_vertices(void *context, size_t first, size_t end, UNUSED int worker)
{
    Welding *job = context;
    size_t table_sizes[MOST_TABLES] = {0};
    for (size_t i = first; i < end; i++) {
        uint32_t hash = job->welded[i] = position_hash(job->positions[i]);
        table_sizes[job->owners[i] = (uint8_t)((hash & 0xff) * job->tables >> 8)]++;
    }
    for (size_t table = 0; table < job->tables; table++)
        job->table_sizes[table] += table_sizes[table];
}

typedef struct Table {
    /* Open hashing. A slot is NO_INDEX, or a vertex under some more bits of its hash, which spare most looks
     * at the positions of other vertices. */
    uint32_t *slots;
    uint32_t vertex_bits;
    size_t size;
} Table;

static size_t home_slot(Table table, uint32_t hash)
{
    return (size_t)((uint64_t)hash * table.size >> 32);
}

static uint32_t find_first(const Welding *job, Table table, uint32_t vertex)
{
    Float3 position = job->positions[vertex];
    /* What is not a number equals nothing, and would only crowd the table. */
    if (!same_position(position, position))
        return vertex;
    uint32_t tag = job->welded[vertex] * 0x9e3779b1u & ~table.vertex_bits;
    for (size_t slot = home_slot(table, job->welded[vertex]);; slot = slot + 1 < table.size ? slot + 1 : 0) {
        uint32_t held = table.slots[slot];
        if (held == NO_INDEX) {
            table.slots[slot] = tag | vertex;
            return vertex;
        }
        if ((held & ~table.vertex_bits) == tag &&
            same_position(job->positions[held & table.vertex_bits], position))
            return held & table.vertex_bits;
    }
}

static void weld_handful(const Welding *job, Table table, const uint32_t *vertices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        /* The slot first, and when that has come, the position that it names. */
        __builtin_prefetch(
            &table.slots[home_slot(table, job->welded[vertices[MIN(i + 2 * (size_t)LOOK_AHEAD, count - 1)]])],
            1);
        uint32_t held = table.slots[home_slot(table, job->welded[vertices[MIN(i + LOOK_AHEAD, count - 1)]])];
        __builtin_prefetch(&job->positions[vertices[MIN(i + LOOK_AHEAD, count - 1)]]);
        __builtin_prefetch(&job->positions[MIN(held & table.vertex_bits, vertices[i])]);
        job->welded[vertices[i]] = find_first(job, table, vertices[i]);
    }
}

static void weld_table(void *context, size_t owner, UNUSED size_t end, UNUSED int worker)
{
    Welding *job = context;
    Table table = {.vertex_bits = UINT32_MAX >> __builtin_clz((uint32_t)job->count | 1),
                   .size = 2 * job->table_sizes[owner] + 1};
    table.slots = memory_new(table.size, sizeof *table.slots);
    if (!table.slots) {
        job->failed = true;
        return;
    }
    memset(table.slots, 0xff, table.size * sizeof *table.slots);
    for (size_t next = 0; next < job->count;) {
        uint32_t vertices[HANDFUL];
        size_t count = 0;
        for (; next < job->count && count < HANDFUL; next++) {

            vertices[count] = (uint32_t)next;
            count += job->owners[next] == owner;
        }
        weld_handful(job, table, vertices, count);
    }
    free(table.slots);
}

uint32_t *weld_positions(const Mesh *mesh, Pool *pool)
{
    size_t count = mesh->positions.count;
    Welding job = {mesh->positions.items, count, memory_new(count, sizeof *job.welded), memory_new(count, 1),
                   .tables = count < BATCH
                                 ? 1
                                 : (uint32_t)MIN(MIN((size_t)pool_size(pool), count / BATCH), MOST_TABLES)};
    bool ok = job.welded && job.owners;
    if (ok && mesh->is_welded) {
        for (uint32_t i = 0; i < count; i++)
            job.welded[i] = i;
    } else if (ok) {
        pool_run(pool, count, BATCH, hash_vertices, &job);
        pool_run(pool, job.tables, 1, weld_table, &job);
    }
    free(job.owners);
    if (ok && !job.failed)
        return job.welded;
    free(job.welded);
    return NULL;
}

/* `numbers` has for each position an earlier one that is the same, or itself. Keeps only the latter, gives
 * every position its new number, and returns how many are left. There is no branch to mispredict. */
static size_t merge_twins(Float3 *positions, size_t count, uint32_t *numbers)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t twin = numbers[i];
        positions[kept] = positions[i];
        numbers[i] = kept;
        numbers[i] = numbers[twin];
        kept += twin == i;
    }
    return kept;
}

size_t weld_nearby(Float3 *positions, size_t count, uint32_t *numbers)
{
    /* A slot remembers only the last position that had its hash. In one loop, each step would wait for the
     * one before it; in three, the processor overlaps them. */
    enum { SLOT_BITS = 12 };
    uint32_t slots[1 << SLOT_BITS] = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t bits[3];
        memcpy(bits, &positions[i], sizeof bits);
        numbers[i] = (bits[0] * 0x9e3779b1u + (bits[1] ^ bits[1] >> 15) * 0x85ebca6bu +
                      (bits[2] ^ bits[2] >> 13) * 0xc2b2ae35u) >>
                     (32 - SLOT_BITS);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *slot = &slots[numbers[i]];
        numbers[i] = *slot;
        *slot = i;
    }
    for (uint32_t i = 0; i < count; i++) {
        Mask equal = floats_equal(xyz_load(&positions[numbers[i]]), xyz_load(&positions[i]));
        numbers[i] = i - (i - numbers[i]) * ((mask_bits(equal) & 7) == 7);
    }
    return merge_twins(positions, count, numbers);
}

typedef struct Renumbering {
    uint32_t *indices;
    const uint32_t *numbers;
} Renumbering;

static void renumber(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Renumbering *job = context;
    uint32_t *indices = job->indices;
    const uint32_t *numbers = job->numbers;
    for (size_t i = first; i < end; i++)
        indices[i] = numbers[indices[i]];
}

bool mesh_weld(Mesh *mesh, Pool *pool)
{
    uint32_t *numbers = weld_positions(mesh, pool);
    if (!numbers)
        return false;
    mesh->positions.count = merge_twins(mesh->positions.items, mesh->positions.count, numbers);
    mesh->is_welded = true;
    Indices *corners = &mesh->corners[CHANNEL_POSITION];
    pool_run(pool, corners->count, BATCH, renumber, &(Renumbering){corners->items, numbers});
    free(numbers);
    return true;
}
