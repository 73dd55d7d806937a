#include "render/tiled/tiled.h"

enum { CLUSTER_BATCH = 512 };

struct Tiled {
    Pool *pool;
    const Kernels *kernels;
    Pass pass;
    KeyedList spare;
    void *memory; /* of the workers; most of a tile's is not touched unless a frame needs it */
};

Tiled *tiled_create(Pool *pool, Simd simd)
{
    Tiled *tiled = memory_new(1, sizeof *tiled);
    char *memory = memory_new((size_t)pool_size(pool), sizeof(TileWorker));
    if (!tiled || !memory) {
        free(tiled);
        free(memory);
        return NULL;
    }
    tiled->pool = pool;
    tiled->kernels = SIMD_CHOOSE(simd_resolve(simd), &KERNELS);
    tiled->memory = memory;
    tiled->pass.workers = (TileWorker *)(memory + (0 - (uintptr_t)memory) % CACHE_LINE);
    tiled->pass.worker_count = pool_size(pool);
    return tiled;
}

static void free_worker(TileWorker *worker)
{
    for (size_t i = 0; i < worker->bins.count; i++)
        free(worker->bins.items[i].items);
    free(worker->bins.items);
    free(worker->tile.visible.items);
    free(worker->tile.clipped_triangles.items);
    free(worker->tile.attribute_planes.items);
    free(worker->tile.clusters.items);
    free(worker->tile.cutouts.items);
    free(worker->tile.blended.items);
    free(worker->tile.splats.items);
    free(worker->tile.spare.items);
    glass_free(&worker->tile.glass);
}

void tiled_destroy(Tiled *tiled)
{
    if (!tiled)
        return;
    for (int i = 0; i < tiled->pass.worker_count; i++)
        free_worker(&tiled->pass.workers[i]);
    free(tiled->memory);
    free(tiled->pass.cluster_boxes.items);
    free(tiled->pass.schedule.items);
    free(tiled->spare.items);
    free(tiled);
}

/* Drawing a tile empties its bins, so they need clearing only after a pass that was stopped. */
static bool ready_bins(Pass *pass, size_t tiles)
{
    for (int i = 0; i < pass->worker_count; i++) {
        Bins *bins = &pass->workers[i].bins;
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
            load += pass->workers[i].bins.items[tile].count;
        /* By powers of two, so that tiles of a like load stay with their neighbours, and share their cache.
         */
        pass->schedule.items[tile] = (Keyed){(uint32_t)__builtin_clzll(load * 2 + 1), tile};
    }
    return sort_by_key(&pass->schedule, &tiled->spare, NULL);
}

static bool run_pass(Tiled *tiled, const Frame *frame, const Target *target, size_t clusters)
{
    Pass *pass = &tiled->pass;
    assert(MAX(target->image.width, target->image.height) <= MAX_IMAGE_SIDE); /* a PixelBox has 16 bits */
    pass->frame = frame;
    pass->target = target;
    pass->columns = (target->image.width + TILE_WIDTH - 1) / TILE_WIDTH;
    pass->rows = (target->image.height + TILE_HEIGHT - 1) / TILE_HEIGHT;
    size_t tiles = (size_t)pass->columns * (size_t)pass->rows;
    bool ready = ready_bins(pass, tiles) && ARRAY_RESIZE(pass->cluster_boxes, clusters);
    if (ready)
        pool_run(tiled->pool, clusters, CLUSTER_BATCH, tiled->kernels->bin_clusters, pass);
    if (ready && schedule_tiles(tiled, tiles))
        pool_run(tiled->pool, tiles, 1, tiled->kernels->draw_tiles, pass);
    else
        pass->stopped = true;
    return !pass->stopped;
}

bool tiled_draw(Tiled *tiled, const Frame *frame, const Target *target)
{
    int samples = frame->plan.msaa_samples;
    assert(samples == 1 || (samples == MSAA_SAMPLES && !frame->plan.drop_partial && !target->has_depth));
    assert(target->inverse_depth || !(target->triangles || target->has_depth));
    tiled->pass.points = NULL;
    tiled->pass.samples = samples;
    tiled->pass.margin = samples == 1 ? 0 : ROTATED_GRID[MSAA_SAMPLES - 1].x;
    return run_pass(tiled, frame, target, frame->scene->cluster_draws.count);
}

bool tiled_draw_points(Tiled *tiled, const Frame *frame, const Target *target, const PointStyle *style)
{
    tiled->pass.points = style;
    tiled->pass.samples = frame->plan.msaa_samples;
    tiled->pass.margin = style->side * SUBPIXELS / 2 + (style->has_eye_dome ? style->side * SUBPIXELS : 0) +
                         (tiled->pass.samples == 1 ? 0 : ROTATED_GRID[MSAA_SAMPLES - 1].x);
    return run_pass(tiled, frame, target, frame->scene->point_cluster_draws.count);
}
