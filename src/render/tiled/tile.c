/* One tile from start to finish. */
#include "render/tiled/kernels.h"
#include "render/tiled/stamps.h"

typedef enum Copy { INTO_TILE, OUT_OF_TILE } Copy;

/* Between the tile's blocks and a picture's rows, for colours and nearness alike. */
INLINE void copy_pixels(const Tile *tile, void *blocks, void *picture, size_t stride, Copy copy)
{
    int width = tile->width;
    for (int y = 0; y < tile->height; y++) {
        uint32_t *row = (uint32_t *)picture + (size_t)(tile->top + y) * stride + tile->left;
        uint32_t *block = (uint32_t *)blocks + TILE_PLACE(0, y);
        int x = 0;
        for (; x + 4 <= width; x += 4, block += 16)
            memcpy(copy == INTO_TILE ? block : row + x, copy == INTO_TILE ? row + x : block, 4 * sizeof *row);
        if (x < width)
            memcpy(copy == INTO_TILE ? block : row + x, copy == INTO_TILE ? row + x : block,
                   (size_t)(width - x) * sizeof *row);
    }
}

static void begin_tile(const Pass *pass, Tile *tile)
{
    const Target *target = pass->target;
    Ints background = ints((int32_t)pass->frame->background);
    for (int place = 0; place < TILE_PIXELS; place += LANES) {
        floats_store(tile->nearness + place, floats(NOTHING_NEAR));
        ints_store(tile->owners + place, ints(-1));
        ints_store(tile->colors + place, background);
    }
    if (target->nearness) {
        copy_pixels(tile, tile->nearness, target->nearness, (size_t)target->image.width, INTO_TILE);
        copy_pixels(tile, tile->colors, target->image.pixels, target->image.stride, INTO_TILE);
    }
    tile->drawn.count = tile->pieces.count = 0;
}

static void finish_tile(const Target *target, Tile *tile)
{
    copy_pixels(tile, tile->colors, target->image.pixels, target->image.stride, OUT_OF_TILE);
    if (target->nearness)
        copy_pixels(tile, tile->nearness, target->nearness, (size_t)target->image.width, OUT_OF_TILE);
}

/* Moves what all workers have binned for a tile into its list, sorted. */
static bool take_bins(const Pass *pass, Tile *tile, BinKind kind, size_t number)
{
    tile->list.count = 0;
    for (int worker = 0; worker < pass->worker_count; worker++) {
        KeyedList *bin = &pass->workers[worker].bins[kind].items[number];
        if (!ARRAY_APPEND(tile->list, bin->items, bin->count))
            return false;
        bin->count = 0;
    }
    return sort_by_key(&tile->list, &tile->spare, NULL);
}

/* Whether everything under the box is nearer already. */
static bool is_hidden(const Tile *tile, PixelBox box, float nearest)
{
    int right = MIN(box.right - tile->left, tile->width - 1);
    int bottom = MIN(box.bottom - tile->top, tile->height - 1);
    for (int y = MAX(box.top - tile->top, 0) & -STAMP_HEIGHT; y <= bottom; y += STAMP_HEIGHT)
        for (int x = MAX(box.left - tile->left, 0) & -STAMP_WIDTH; x <= right; x += STAMP_WIDTH)
            if (mask_any(floats_at_most(floats_load(tile->nearness + TILE_PLACE(x, y)), floats(nearest))))
                return false;
    return true;
}

static bool draw_opaque(const Pass *pass, Tile *tile)
{
    for (size_t i = 0; i < tile->list.count; i++) {
        Keyed entry = tile->list.items[i];
        if (!is_hidden(tile, pass->cluster_boxes.items[entry.item], float_of_key(~entry.key)) &&
            !raster_cluster(pass->frame, tile, entry.item))
            return false;
    }
    return tile->drawn.count == 0 || shade_tile(pass->frame, tile);
}

static bool draw_layers(const Pass *pass, Tile *tile, size_t number)
{
    bool ok = take_bins(pass, tile, BIN_LAYERED, number);
    for (size_t i = 0; ok && i < tile->list.count; i++)
        ok = draw_layered(pass->frame, tile, tile->list.items[i].item);
    return ok;
}

static bool draw_tile(const Pass *pass, Tile *tile, size_t number)
{
    const Target *target = pass->target;
    tile->left = (int)number % pass->columns * TILE_WIDTH;
    tile->top = (int)number / pass->columns * TILE_HEIGHT;
    tile->width = MIN(target->image.width - tile->left, TILE_WIDTH);
    tile->height = MIN(target->image.height - tile->top, TILE_HEIGHT);
    if (!take_bins(pass, tile, BIN_CLUSTERS, number))
        return false;
    if (tile->list.count == 0 && !pass->frame->has_layers) {
        Image part = image_part(&target->image, tile->left, tile->top, tile->width, tile->height);
        if (!target->nearness)
            image_fill(&part, pass->frame->background);
        return true;
    }
    begin_tile(pass, tile);
    if (!draw_opaque(pass, tile) || (pass->frame->has_layers && !draw_layers(pass, tile, number)))
        return false;
    finish_tile(target, tile);
    return true;
}

static void draw_tiles(void *job, size_t first, size_t end, int worker)
{
    Pass *pass = job;
    if (worker == 0 && !progress_report(pass->target->progress, pass->target->done))
        pass->stopped = true;
    for (size_t i = first; i < end && !pass->stopped; i++)
        if (!draw_tile(pass, &pass->workers[worker].tile, pass->schedule.items[i].item))
            pass->stopped = true;
}

const Kernels LANES_NAME(KERNELS) = {bin_clusters, bin_layered, draw_tiles};
