/* One tile from start to finish. */
#include "render/tiled/kernels.h"
#include "render/tiled/stamps.h"

enum { DESCRIPTIONS_AHEAD = 6 };

typedef enum Copy { INTO_TILE, OUT_OF_TILE } Copy;

/* Between the tile's blocks and the target's rows. */
static void copy_inverse_depth(Tile *tile, const Target *target, Copy copy)
{
    for (int y = 0; y < tile->height; y++) {
        float *row =
            target->inverse_depth + (size_t)(tile->top + y) * (size_t)target->image.width + tile->left;
        float *block = tile->inverse_depth + TILE_PLACE(0, y);
        int x = 0;
        for (; x + 4 <= tile->width; x += 4, block += 16)
            memcpy(copy == INTO_TILE ? block : row + x, copy == INTO_TILE ? row + x : block, 4 * sizeof *row);
        memcpy(copy == INTO_TILE ? block : row + x, copy == INTO_TILE ? row + x : block,
               (size_t)(tile->width - x) * sizeof *row);
    }
}

static void begin_tile(const Target *target, const Image *part, Tile *tile)
{
    for (int place = 0; !tile->is_clear && place < TILE_PIXELS; place += LANES)
        clear_stamp(tile, place);
    tile->is_clear = false;
    tile->drawn.count = tile->pieces.count = 0;
    bool overhangs = part->width % STAMP_WIDTH != 0 || part->height % STAMP_HEIGHT != 0;
    tile->colors = overhangs ? (Image){tile->edge_colors, part->width, part->height, TILE_WIDTH} : *part;
    if (target->inverse_depth) {
        copy_inverse_depth(tile, target, INTO_TILE);
        image_copy(&tile->colors, part);
    }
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

/* Whether everything under the box is nearer already. A row of blocks is one run of memory. */
static bool is_hidden(const Tile *tile, PixelBox box, float nearest)
{
    int left = MAX(box.left - tile->left, 0) & ~3;
    int right = MIN(box.right - tile->left, tile->width - 1);
    int bottom = MIN(box.bottom - tile->top, tile->height - 1);
    for (int y = MAX(box.top - tile->top, 0) & ~3; y <= bottom; y += 4) {
        Floats farthest = floats(INFINITY);
        for (int block = TILE_PLACE(left, y); block <= TILE_PLACE(right, y); block += 16)
            for (int place = block; place < block + 16; place += LANES)
                farthest = floats_min(farthest, floats_load(tile->inverse_depth + place));
        if (mask_any(floats_at_most(farthest, floats(nearest))))
            return false;
    }
    return true;
}

/* On a dense model, waiting for a cluster to come from memory takes longer than drawing it. So each is asked
 * for while the one before is drawn; and its description, which says where it is, before that. */
INLINE void prefetch_description(const Pass *pass, uint32_t cluster)
{
    __builtin_prefetch(&pass->frame->scene->clusters[cluster].first_vertex);
    __builtin_prefetch(&pass->cluster_boxes.items[cluster]);
}

static bool draw_opaque(const Pass *pass, Tile *tile)
{
    const Scene *scene = pass->frame->scene;
    uint32_t waiting = NO_INDEX;
    for (size_t i = 0; i < tile->list.count; i++) {
        Keyed entry = tile->list.items[i];
        prefetch_description(pass, tile->list.items[MIN(i + DESCRIPTIONS_AHEAD, tile->list.count - 1)].item);
        if (is_hidden(tile, pass->cluster_boxes.items[entry.item], float_of_key(~entry.key)))
            continue;
        const Cluster *cluster = &scene->clusters[entry.item];
        prefetch_bytes(scene->positions + cluster->first_vertex, cluster->vertex_count * sizeof(Float3));
        prefetch_bytes(scene->corners + (size_t)entry.item * CLUSTER_TRIANGLES,
                       CLUSTER_TRIANGLES * sizeof(uint32_t));
        if (waiting != NO_INDEX && !raster_cluster(pass->frame, tile, waiting))
            return false;
        waiting = entry.item;
    }
    return waiting == NO_INDEX || raster_cluster(pass->frame, tile, waiting);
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
    const Frame *frame = pass->frame;
    Image part = image_part(&target->image, tile->left, tile->top, tile->width, tile->height);
    if (tile->list.count == 0 && !frame->has_layers) {
        if (!target->inverse_depth)
            image_fill(&part, frame->background);
        return true;
    }
    begin_tile(target, &part, tile);
    bool ends_with_shading = !frame->has_layers && !target->inverse_depth;
    if (!draw_opaque(pass, tile) ||
        !shade_tile(frame, tile, target->inverse_depth != NULL, ends_with_shading) ||
        (frame->has_layers && !draw_layers(pass, tile, number)))
        return false;
    tile->is_clear = ends_with_shading;
    image_copy(&part, &tile->colors);
    if (target->inverse_depth)
        copy_inverse_depth(tile, target, OUT_OF_TILE);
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
