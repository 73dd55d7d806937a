#include "scene/weld.h"

#include <stdatomic.h>

enum { BATCH = 1 << 14, LOOK_AHEAD = 16 };

typedef struct Job {
    const Float3 *positions;
    atomic_uint *table; /* open hashing; a slot holds 1 + the lowest vertex seen at its position */
    size_t mask;
    uint32_t *sites;
} Job;

/* Enters a vertex, and returns its slot. Whatever the order of the threads, the lowest vertex ends up there.
 */
static uint32_t enter(const Job *job, uint32_t vertex)
{
    Float3 position = job->positions[vertex];
    for (size_t slot = position_hash(position) & job->mask;; slot = (slot + 1) & job->mask) {
        unsigned held = atomic_load(&job->table[slot]);
        while (held == 0 || same_position(job->positions[held - 1], position))
            if ((held != 0 && held <= vertex) ||
                atomic_compare_exchange_weak(&job->table[slot], &held, vertex + 1))
                return (uint32_t)slot;
    }
}

static void enter_vertices(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    for (size_t i = first; i < end; i++) {
        __builtin_prefetch(
            &job->table[position_hash(job->positions[MIN(i + LOOK_AHEAD, end - 1)]) & job->mask], 1);
        /* What is not a number equals nothing, and would only crowd the table. */
        job->sites[i] =
            same_position(job->positions[i], job->positions[i]) ? enter(job, (uint32_t)i) : NO_INDEX;
    }
}

static void slots_to_sites(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    for (size_t i = first; i < end; i++)
        job->sites[i] = job->sites[i] == NO_INDEX ? (uint32_t)i : atomic_load(&job->table[job->sites[i]]) - 1;
}

uint32_t *weld_sites(const Mesh *mesh, Pool *pool)
{
    size_t count = mesh->positions.count;
    size_t slots = 2;
    while (slots < 2 * count)
        slots *= 2;
    Job job = {mesh->positions.items, memory_new(slots, sizeof *job.table), slots - 1,
               memory_new(count, sizeof *job.sites)};
    if (!job.table || !job.sites) {
        free(job.table);
        free(job.sites);
        return NULL;
    }
    pool_run(pool, count, BATCH, enter_vertices, &job);
    pool_run(pool, count, BATCH, slots_to_sites, &job);
    free(job.table);
    return job.sites;
}

typedef struct Renumbering {
    uint32_t *indices;
    const uint32_t *numbers;
} Renumbering;

static void renumber(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Renumbering *job = context;
    for (size_t i = first; i < end; i++)
        job->indices[i] = job->numbers[job->indices[i]];
}

bool mesh_weld(Mesh *mesh, Pool *pool)
{
    uint32_t *numbers = weld_sites(mesh, pool);
    if (!numbers)
        return false;
    uint32_t kept = 0;
    for (size_t i = 0; i < mesh->positions.count; i++) {
        if (numbers[i] == i) {
            mesh->positions.items[kept] = mesh->positions.items[i];
            numbers[i] = kept++;
        } else {
            numbers[i] = numbers[numbers[i]];
        }
    }
    mesh->positions.count = kept;
    Indices *corners = &mesh->corners[CHANNEL_POSITION];
    pool_run(pool, corners->count, BATCH, renumber, &(Renumbering){corners->items, numbers});
    free(numbers);
    return true;
}
