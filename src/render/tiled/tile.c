/* One tile from start to finish. */
#include "render/tiled/kernels.h"
#include "render/tiled/shade/prepare.h"
#include "render/tiled/stamps.h"

enum { DESCRIPTIONS_AHEAD = 6 };

typedef enum Copy { INTO_TILE, OUT_OF_TILE } Copy;

/* The tile's part of the target's depths, as if they were pixels. */
static Image depth_part(const Tile *tile, const Target *target)
{
    Image whole = {(uint32_t *)target->inverse_depth, target->image.width, target->image.height,
                   (size_t)target->image.width};
    return image_part(&whole, tile->left, tile->top, tile->width, tile->height);
}

/* Between the tile's blocks and the target's rows. */
INLINE void copy_inverse_depth(Tile *tile, const Target *target, Copy copy)
{
    enum { AHEAD_ROWS = 4 };
    const Image part = depth_part(tile, target);
    for (int y = 0; y < part.height; y++) {
        uint32_t *row = image_row(&part, y);
        float *block = tile->inverse_depth + TILE_PLACE(0, y);
        for (int x = 0; y + AHEAD_ROWS < part.height && x < part.width; x += CACHE_LINE / 4)
            __builtin_prefetch(row + AHEAD_ROWS * part.stride + x, 1);
        int x = 0;
#pragma GCC unroll 4
        for (; x + 4 <= part.width; x += 4, block += 16)
            copy == INTO_TILE ? memcpy(block, row + x, 4 * sizeof *row)
                              : memcpy(row + x, block, 4 * sizeof *row);
        for (; x < part.width; x++, block++)
            copy == INTO_TILE ? memcpy(block, row + x, sizeof *row) : memcpy(row + x, block, sizeof *row);
    }
}

static void copy_triangles(const Tile *tile, const Target *target)
{
    for (int y = 0; y < tile->height; y++) {
        uint32_t *row =
            target->triangles + (size_t)(tile->top + y) * (size_t)target->image.width + tile->left;
        for (int x = 0; x < tile->width; x++) {
            uint32_t id = tile->visibility_ids[TILE_PLACE(x, y)];
            row[x] = id == NO_INDEX ? NO_INDEX : triangle_of(tile, tile->visible.items[id]);
        }
    }
}

static Image colors_for(const Image *part, Tile *tile)
{
    bool overhangs = part->width % STAMP_WIDTH != 0 || part->height % STAMP_HEIGHT != 0;
    return overhangs ? (Image){tile->edge_colors, part->width, part->height, TILE_WIDTH} : *part;
}

static void begin_tile(const Pass *pass, const Image *part, Tile *tile)
{
    assert(tile->width <= TILE_WIDTH && tile->height <= TILE_HEIGHT && pass->samples <= MSAA_SAMPLES);
    for (; tile->clear_planes < pass->samples; tile->clear_planes++)
        for (int place = 0; place < TILE_PIXELS; place += LANES)
            clear_stamp(tile, tile->clear_planes * SAMPLE_STRIDE + place);
    tile->clear_planes = 0;
    tile->visible.count = tile->clipped_triangles.count = tile->cutouts.count = tile->blended.count = 0;
    tile->colors = colors_for(part, tile);
    tile->has_backdrop = pass->target->has_backdrop;
    if (tile->has_backdrop)
        image_copy(&tile->colors, part);
    if (pass->target->has_depth)
        copy_inverse_depth(tile, pass->target, INTO_TILE);
}

/* Moves what all workers have binned for a tile into its list, sorted. */
static bool take_bins(const Pass *pass, Tile *tile, size_t number)
{
    tile->clusters.count = 0;
    for (int worker = 0; worker < pass->worker_count; worker++) {
        KeyedList *bin = &pass->workers[worker].bins.items[number];
        if (!ARRAY_APPEND(tile->clusters, bin->items, bin->count))
            return false;
        bin->count = 0;
    }
    return sort_by_key(&tile->clusters, &tile->spare, NULL);
}

/* Occlusion culling: whether everything under a cluster's box is nearer than the cluster already. A row of
 * blocks is one run of memory. */
static bool is_occluded(const Tile *tile, int samples, PixelBox box, float nearest)
{
    int left = MAX(box.left - tile->left, 0) & ~3;
    int right = MIN(box.right - tile->left, tile->width - 1);
    int bottom = MIN(box.bottom - tile->top, tile->height - 1);
    for (const float *plane = tile->inverse_depth; samples-- > 0; plane += SAMPLE_STRIDE) {
        for (int y = MAX(box.top - tile->top, 0) & ~3; y <= bottom; y += 4) {
            Floats farthest = floats(INFINITY);
            for (int block = TILE_PLACE(left, y); block <= TILE_PLACE(right, y); block += 16)
                for (int place = block; place < block + 16; place += LANES)
                    farthest = floats_min(farthest, floats_load(plane + place));
            if (mask_any(floats_at_most(farthest, floats(nearest))))
                return false;
        }
    }
    return true;
}

/* On a dense model, waiting for a cluster to come from memory takes longer than drawing it. So each is asked
 * for while the one before is drawn; and its description, which says where it is, before that. */
INLINE void prefetch_cluster(const Pass *pass, uint32_t cluster, bool only_description)
{
    const Frame *frame = pass->frame;
    const DrawView *draw =
        frame->draws.count == 1 ? frame->draws.items : frame_draw(frame, cluster * CLUSTER_TRIANGLES);
    size_t own = cluster - draw->draw->first_cluster;
    const Cluster *description = &draw->geometry->clusters[own];
    if (only_description) {
        __builtin_prefetch(&description->first_vertex);
        __builtin_prefetch(&pass->cluster_boxes.items[cluster]);
        __builtin_prefetch(&frame->scene->cluster_draws.items[cluster]);
    } else {
        prefetch_bytes(draw->geometry->positions + description->first_vertex,
                       description->vertex_count * sizeof(Float3));
        prefetch_bytes(draw->geometry->corners + own * CLUSTER_TRIANGLES,
                       CLUSTER_TRIANGLES * sizeof(uint32_t));
    }
}

static bool find_visible(const Pass *pass, Tile *tile)
{
    /* Few enough that they soon hide whole clusters, and enough to fill vectors. */
    enum { CUTOUTS_AT_ONCE = 256 };
    const KeyedList *list = &tile->clusters;
    /* Clusters come nearest first: once the whole tile would hide one, it hides all the rest. */
    enum { HIDDEN_BEFORE_ASKING = 8 };
    const PixelBox everywhere = {0, 0, INT16_MAX, INT16_MAX};
    int hidden = 0;
    uint32_t waiting = NO_INDEX;
    for (size_t i = 0; i < list->count; i++) {
        Keyed entry = list->items[i];
        prefetch_cluster(pass, list->items[MIN(i + DESCRIPTIONS_AHEAD, list->count - 1)].item, true);
        float nearest = float_of_key(~entry.key);
        if (is_occluded(tile, pass->samples, pass->cluster_boxes.items[entry.item], nearest)) {
            if (++hidden % HIDDEN_BEFORE_ASKING == 0 && is_occluded(tile, pass->samples, everywhere, nearest))
                break;
            continue;
        }
        prefetch_cluster(pass, entry.item, false);
        if ((waiting != NO_INDEX && !raster_cluster(pass, tile, waiting)) ||
            (tile->cutouts.count >= CUTOUTS_AT_ONCE && !draw_cutouts(pass, tile)))
            return false;
        waiting = entry.item;
    }
    return (waiting == NO_INDEX || raster_cluster(pass, tile, waiting)) &&
           (tile->cutouts.count == 0 || draw_cutouts(pass, tile));
}

static bool store_attribute_planes(const Frame *frame, Tile *tile)
{
    size_t size = (size_t)attribute_plane_floats(frame);
    if (!ARRAY_RESERVE(tile->attribute_planes, (tile->visible.count + LANES) * size))
        return false;
    for (size_t first = 0; first < tile->visible.count; first += LANES) {
        Prepared prepared;
        prepare_triangles(frame, tile,
                          ints_gather(tile->visible.items, numbers_from(first, tile->visible.count)),
                          &prepared);
        write_attribute_planes(frame, &prepared, tile->attribute_planes.items + first * size);
    }
    return true;
}

static bool color_tile(const Pass *pass, Tile *tile)
{
    const Frame *frame = pass->frame;
    bool has_glass = tile->blended.count > 0;
    /* Glass is laid over each sample's own colour, so they must not be averaged yet. */
    bool shares = pass->samples > 1 && !has_glass && msaa_can_share_shading(frame, tile);
    /* With about a triangle to each sample, storing its planes to share them saves nothing. */
    bool from_stored_planes = shares || tile->visible.count < (size_t)pass->samples * TILE_PIXELS / 2;
    if (from_stored_planes && !store_attribute_planes(frame, tile))
        return false;
    bool clears = !has_glass && !pass->target->has_depth;
    if (shares)
        msaa_resolve(frame, tile);
    else if (pass->samples > 1)
        shade_every_sample(frame, tile, from_stored_planes, clears);
    else
        shade_plane(
            frame, tile,
            &(PlaneShading){tile->colors, .sample_size = frame->sample_size, from_stored_planes, clears});
    /* Glass only reads the planes, so those of a tile with nothing else are still clear. */
    tile->clear_planes = clears || (tile->visible.count == 0 && !pass->target->has_depth) ? pass->samples : 0;
    bool ok = !has_glass || draw_blended(pass, tile);
    if (pass->samples > 1 && !shares)
        average_scratch(tile);
    return ok;
}

static bool draw_triangles(const Pass *pass, const Image *part, Tile *tile)
{
    const Target *target = pass->target;
    begin_tile(pass, part, tile);
    if (!find_visible(pass, tile))
        return false;
    if (target->inverse_depth)
        copy_inverse_depth(tile, target, OUT_OF_TILE);
    if (target->triangles)
        copy_triangles(tile, target);
    if (!part->pixels) {
        return true;
    }
    bool ok = color_tile(pass, tile);
    image_copy(part, &tile->colors);
    return ok;
}

static bool draw_tile(const Pass *pass, Tile *tile, size_t number)
{
    const Target *target = pass->target;
    tile->left = (int)number % pass->columns * TILE_WIDTH;
    tile->top = (int)number / pass->columns * TILE_HEIGHT;
    tile->width = MIN(target->image.width - tile->left, TILE_WIDTH);
    tile->height = MIN(target->image.height - tile->top, TILE_HEIGHT);
    if (!take_bins(pass, tile, number))
        return false;
    Image part = target->image.pixels
                     ? image_part(&target->image, tile->left, tile->top, tile->width, tile->height)
                     : (Image){0};
    if (tile->clusters.count == 0 && !target->inverse_depth) {
        if (!target->has_backdrop)
            image_fill(&part, pass->frame->background);
        return true;
    }
    if (pass->points)
        return splat_points(pass, tile);
    if (tile->clusters.count == 0 && !part.pixels && !target->has_depth && !target->triangles) {
        Image depths = depth_part(tile, target);
        image_fill(&depths, bits_of(floats(INFINITELY_FAR))[0]);
        return true;
    }
    if (tile->clusters.count == 0 && target->has_depth && !target->triangles)
        return true;
    return draw_triangles(pass, &part, tile);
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

const Kernels LANES_NAME(KERNELS) = {bin_clusters, draw_tiles};
