#include "render/tiled/tiled.h"

#include "render/tiled/pass.h"

enum { CLUSTER_BATCH = 512, TRIANGLE_BATCH = 2048 };

struct Tiled {
    Pool *pool;
    const Kernels *kernels;
    Pass pass;
    KeyedList spare;
};

static const Kernels *kernels_for(Simd simd)
{
#ifdef __x86_64__
    if (simd == SIMD_AVX512)
        return &KERNELS_avx512;
    if (simd == SIMD_AVX2)
        return &KERNELS_avx2;
#else
    (void)simd;
#endif
    return &KERNELS_portable;
}

Tiled *tiled_create(Pool *pool, Simd simd)
{
    size_t bytes = (size_t)pool_size(pool) * sizeof(TileWorker);
    Tiled *tiled = memory_new(1, sizeof *tiled);
    TileWorker *workers = aligned_alloc(CACHE_LINE, bytes);
    if (!tiled || !workers) {
        free(tiled);
        free(workers);
        return NULL;
    }
    tiled->pool = pool;
    tiled->kernels = kernels_for(simd_resolve(simd));
    tiled->pass.workers = memset(workers, 0, bytes);
    tiled->pass.worker_count = pool_size(pool);
    return tiled;
}

static void free_worker(TileWorker *worker)
{
    for (int kind = 0; kind < BIN_KINDS; kind++) {
        for (size_t i = 0; i < worker->bins[kind].count; i++)
            free(worker->bins[kind].items[i].items);
        free(worker->bins[kind].items);
    }
    free(worker->tile.drawn.items);
    free(worker->tile.pieces.items);
    free(worker->tile.records.items);
    free(worker->tile.list.items);
    free(worker->tile.spare.items);
}

void tiled_destroy(Tiled *tiled)
{
    if (!tiled)
        return;
    for (int i = 0; i < tiled->pass.worker_count; i++)
        free_worker(&tiled->pass.workers[i]);
    free(tiled->pass.workers);
    free(tiled->pass.cluster_boxes.items);
    free(tiled->pass.schedule.items);
    order_free(&tiled->pass.layered);
    free(tiled->spare.items);
    free(tiled);
}

/* Drawing a tile empties its bins, so they need clearing only after a pass that was stopped. */
static bool ready_bins(Pass *pass, size_t tiles)
{
    for (int i = 0; i < pass->worker_count * BIN_KINDS; i++) {
        Bins *bins = &pass->workers[i / BIN_KINDS].bins[i % BIN_KINDS];
        for (size_t tile = 0; pass->stopped && tile < bins->count; tile++)
            bins->items[tile].count = 0;
        while (bins->count < tiles)
            if (!ARRAY_PUSH(*bins, (KeyedList){0}))
                return false;
    }
    pass->stopped = false;
    return true;
}

/* A full tile that started last would keep all other workers waiting. */
static bool schedule_tiles(Tiled *tiled, size_t tiles)
{
    /* Workers take clusters in turn, so a few workers' bins tell enough, and the step stays short. */
    enum { WORKERS_ASKED = 4 };
    Pass *pass = &tiled->pass;
    if (!ARRAY_RESIZE(pass->schedule, tiles))
        return false;
    for (uint32_t tile = 0; tile < tiles; tile++) {
        size_t load = 0;
        for (int i = 0; i < MIN(pass->worker_count, WORKERS_ASKED); i++)
            load += pass->workers[i].bins[BIN_CLUSTERS].items[tile].count;
        /* By powers of two, so that tiles of a like load stay with their neighbours, and share their cache.
         */
        pass->schedule.items[tile] = (Keyed){(uint32_t)__builtin_clzll(load * 2 + 1), tile};
    }
    return sort_by_key(&pass->schedule, &tiled->spare, NULL);
}

static bool bin(Tiled *tiled, size_t tiles)
{
    Pass *pass = &tiled->pass;
    size_t clusters = pass->frame->scene->cluster_count;
    if (!ready_bins(pass, tiles) || !ARRAY_RESIZE(pass->cluster_boxes, clusters))
        return false;
    pool_run(tiled->pool, clusters, CLUSTER_BATCH, tiled->kernels->bin_clusters, pass);
    if (pass->frame->has_layers) {
        if (!order_triangles(&pass->layered, pass->frame, pass->target, false, tiled->pool))
            return false;
        pool_run(tiled->pool, pass->layered.triangles.count, TRIANGLE_BATCH, tiled->kernels->bin_layered,
                 pass);
    }
    return schedule_tiles(tiled, tiles);
}

bool tiled_draw(Tiled *tiled, const Frame *frame, const Target *target)
{
    Pass *pass = &tiled->pass;
    pass->frame = frame;
    pass->target = target;
    pass->columns = (target->image.width + TILE_WIDTH - 1) / TILE_WIDTH;
    pass->rows = (target->image.height + TILE_HEIGHT - 1) / TILE_HEIGHT;
    size_t tiles = (size_t)pass->columns * (size_t)pass->rows;
    if (bin(tiled, tiles))
        pool_run(tiled->pool, tiles, 1, tiled->kernels->draw_tiles, pass);
    else
        pass->stopped = true;
    return !pass->stopped;
}
