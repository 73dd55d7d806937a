/* Alpha-tested (cut-out) and alpha-blended triangles, whose alpha decides what they hide. They are filled in
 * order into a queue of fragments, which is shaded in whole vectors however small the triangles are. With
 * MSAA, the alpha test is made at each sample, but a blended triangle is shaded once for each pixel. */
#include "render/tiled/kernels.h"
#include "render/tiled/raster/coverage.h"
#include "render/tiled/raster/queue.h"
#include "render/tiled/shade/pixels.h"
#include "shaders_cpu/common/pack.h"
#include "shaders_cpu/common/surface.h"

enum { BATCH_TRIANGLES = 128, FULL_QUEUE = 512 };

typedef struct Batch {
    const Frame *frame;
    Tile *tile;
    Layer layer;
    uint32_t entries[BATCH_TRIANGLES], visibility_ids[BATCH_TRIANGLES];
    int in_batch; /* the triangle that is being filled */
    int margin;   /* the pass's */
    bool is_msaa, failed;
    bool is_alone; /* the tile holds nothing that could hide these */
    Queue queue;
    /* For blended triangles with MSAA: each sample's inverse depth, in the stamp at hand and in the queue. */
    Floats stamp_depths[MSAA_SAMPLES];
    float sample_depths[MSAA_SAMPLES][FULL_QUEUE + 2 * LANES];
} Batch;

INLINE Mask is_shown(Floats inverse_depth)
{
    return floats_less(floats(INFINITELY_FAR), inverse_depth);
}

/* With MSAA, a blended pixel that is covered whole is shaded at its centre. Any other is shaded at its first
 * covered sample, as in a GPU's centroid sampling, since beyond a thin triangle's edge its values can be
 * anything. */
INLINE Ints shaded_planes(const Batch *batch, int first)
{
    Mask all = mask_first(LANES);
    Ints plane = ints(0);
    for (int sample = MSAA_SAMPLES - 1; sample >= 0; sample--) {
        Mask covered = is_shown(floats_load(batch->sample_depths[sample] + first));
        plane = ints_select(covered, ints(sample), plane);
        all &= covered;
    }
    return ints_select(all, ints(MSAA_SAMPLES), plane);
}

/* Lanes beyond the queue's end repeat the first. Returns their materials. */
INLINE Ints interpolate_queued(const Batch *batch, int first, Ints *triangle_and_place, Fragments *out)
{
    const Queue *queue = &batch->queue;
    const Tile *tile = batch->tile;
    *triangle_and_place =
        ints_select(mask_first((size_t)(queue->count - first)), ints_load(queue->triangle_and_place + first),
                    ints((int32_t)queue->triangle_and_place[first]));
    Ints places = *triangle_and_place & ((1 << PLACE_BITS) - 1);
    if (batch->is_msaa && batch->layer == LAYER_BLENDED)
        places += shaded_planes(batch, first) * SAMPLE_STRIDE;
    Samples at = samples_at(batch->frame, tile, places, batch->is_msaa);
    return interpolate_stored(batch->frame, tile->attribute_planes.items, *triangle_and_place >> PLACE_BITS,
                              at, out);
}

INLINE Floats alpha_of(const Surface *surface, const Fragments *fragments)
{
    const Sampler *sampler = surface->maps[MAP_COLOR];
    if (!sampler || sampler->texture->layer == LAYER_OPAQUE)
        return surface_alpha(surface, &fragments->at, floats(1));
    TextureFetch plan;
    plan_fetch(sampler, &fragments->at, fragments->footprints, &plan);
    return surface_alpha(surface, &fragments->at,
                         sample_trilinear(sampler->texture, &plan, TEXELS_PREMULTIPLIED, false).alpha);
}

/* What passes the alpha test is as good as opaque, and is shaded later with the rest. */
static void flush_cutouts(Batch *batch)
{
    Queue *queue = &batch->queue;
    Ints passed[FULL_QUEUE / LANES + 1];
    for (int first = 0; first < queue->count; first += LANES) {
        Ints triangle_and_place;
        Fragments fragments;
        Ints materials = interpolate_queued(batch, first, &triangle_and_place, &fragments);
        Mask solid = mask_first(0);
        for (Mask left = mask_first((size_t)(queue->count - first)); mask_any(left);) {
            Mask these;
            const Surface *surface = next_surface(batch->frame, materials, &left, &these);
            solid |= these & floats_at_most(floats(surface->cutoff), alpha_of(surface, &fragments));
        }
        passed[first / LANES] = ints_select(solid, triangle_and_place, ints(-1));
    }
    int kept = 0;
    for (int first = 0; first < queue->count; first += LANES)
        kept = queue_put(queue, kept, ints_less(ints(-1), passed[first / LANES]), passed[first / LANES],
                         floats_load(queue->inverse_depth + first));
    queue->count = kept;
    queue_draw(batch->frame, batch->tile, queue, batch->entries, batch->visibility_ids);
}

/* Writes a vector of the queue's fragments after those that the glass has. */
INLINE void store_layers(const Batch *batch, int first, Ints triangle_and_place, Rgbas color)
{
    Glass *glass = &batch->tile->glass;
    Rgbas layer = layer_of_color(&batch->frame->lighting, color);
    size_t at = glass->pixels.count + (size_t)first;
    Ints places = triangle_and_place & ((1 << PLACE_BITS) - 1);
    pairs_store(&glass->layers.items[at], (Floats)pack_halves(layer.rgb.x, layer.rgb.y),
                (Floats)pack_halves(layer.rgb.z, layer.alpha));
    ints_store(glass->pixels.items + at, places);
    if (batch->is_msaa) {
        rows_store(glass->depths.items + MSAA_SAMPLES * at, MSAA_SAMPLES,
                   (Rows){floats_load(batch->sample_depths[0] + first),
                          floats_load(batch->sample_depths[1] + first),
                          floats_load(batch->sample_depths[2] + first),
                          floats_load(batch->sample_depths[3] + first)});
    } else {
        floats_store(glass->depths.items + at, floats_load(batch->queue.inverse_depth + first));
    }
}

static void flush_blended(Batch *batch)
{
    Queue *queue = &batch->queue;
    Glass *glass = &batch->tile->glass;
    batch->failed |= !glass_reserve(glass, (size_t)queue->count + LANES);
    for (int first = 0; !batch->failed && first < queue->count; first += WAVE_VECTORS * LANES) {
        Fragments fragments[WAVE_VECTORS];
        Ints triangle_and_place[WAVE_VECTORS];
        Ints materials[WAVE_VECTORS];
        Rgbas colors[WAVE_VECTORS];
        Wave wave = {fragments, MIN((queue->count - first + LANES - 1) / LANES, WAVE_VECTORS)};
        for (int i = 0; i < wave.count; i++)
            materials[i] =
                interpolate_queued(batch, first + i * LANES, &triangle_and_place[i], &fragments[i]);
        color_fragments(batch->frame, wave, materials, colors);
        for (int i = 0; i < wave.count; i++)
            store_layers(batch, first + i * LANES, triangle_and_place[i], colors[i]);
    }
    if (!batch->failed)
        glass_blend(glass, (size_t)queue->count);
    queue->count = 0;
}

static void flush(Batch *batch)
{
    (batch->layer == LAYER_CUTOUT ? flush_cutouts : flush_blended)(batch);
}

/* Infinitely far where the triangle does not show. */
INLINE Floats depth_shown(const Batch *batch, const Stamp *stamp)
{
    if (batch->is_alone)
        return floats_max(stamp->inverse_depth, floats(INFINITELY_FAR));
    return floats_select(depth_test(batch->frame, batch->tile, stamp->place, stamp->inverse_depth,
                                    batch->entries[batch->in_batch]),
                         stamp->inverse_depth, floats(INFINITELY_FAR));
}

INLINE void queue_stamp(void *context, const Stamp *stamp)
{
    Batch *batch = context;
    Mask nearer = batch->is_alone ? is_shown(stamp->inverse_depth)
                                  : depth_test(batch->frame, batch->tile, stamp->place, stamp->inverse_depth,
                                               batch->entries[batch->in_batch]);
    if (batch->layer == LAYER_CUTOUT && !mask_any(nearer))
        return;
    batch->queue.count =
        queue_put(&batch->queue, batch->queue.count, nearer,
                  lane_numbers() + (batch->in_batch << PLACE_BITS | stamp->place), stamp->inverse_depth);
    if (batch->queue.count >= FULL_QUEUE)
        flush(batch);
}

/* Gathers a stamp's samples, and after the last queues one fragment for each pixel that has any. */
INLINE void queue_pixels(void *context, const Stamp *stamp)
{
    Batch *batch = context;
    Floats *depths = batch->stamp_depths;
    depths[stamp->sample] = depth_shown(batch, stamp);
    if (stamp->sample < MSAA_SAMPLES - 1)
        return;
    Mask any = is_shown(floats_max(floats_max(depths[0], depths[1]), floats_max(depths[2], depths[3])));
    int count = batch->queue.count;
    for (int sample = 0; sample < MSAA_SAMPLES; sample++)
        ints_store(batch->sample_depths[sample] + count, ints_compress(any, (Ints)depths[sample]));
    int place = stamp->place - stamp->sample * SAMPLE_STRIDE;
    ints_store(batch->queue.triangle_and_place + count,
               ints_compress(any, lane_numbers() + (batch->in_batch << PLACE_BITS | place)));
    batch->queue.count = count += __builtin_popcount(mask_bits(any));
    if (count >= FULL_QUEUE)
        flush_blended(batch);
}

static void draw_batch(Batch *batch, const Keyed *list, size_t count)
{
    const Frame *frame = batch->frame;
    const Tile *tile = batch->tile;
    for (size_t first = 0; first < count; first += LANES) {
        Ints entries = ints_gather(&list->item, 2 * numbers_from(first, count));
        ints_store(batch->entries + first, entries);
        ints_store(batch->visibility_ids + first, ints(-1));
        Prepared prepared;
        prepare_triangles(frame, tile, entries, &prepared);
        write_attribute_planes(frame, &prepared,
                               tile->attribute_planes.items + first * (size_t)attribute_plane_floats(frame));
        TriangleSetup setup;
        setup.boxes = triangle_boxes(prepared.screen, batch->margin);
        boxes_cut(&setup.boxes, tile->left, tile->top, tile->width, tile->height);
        triangle_setup(frame, prepared.screen, signed_areas(prepared.screen), prepared.facing,
                       mask_first(LANES), batch->is_msaa ? ROTATED_GRID : NULL, &setup);
        for (batch->in_batch = (int)first; batch->in_batch < (int)MIN(first + LANES, count);
             batch->in_batch++) {
            int lane = batch->in_batch % LANES;
            if (!batch->is_msaa)
                visit_stamps(tile, &setup, lane, NULL, queue_stamp, batch);
            else if (batch->layer == LAYER_CUTOUT)
                visit_stamps(tile, &setup, lane, ROTATED_GRID, queue_stamp, batch);
            else
                visit_stamps(tile, &setup, lane, ROTATED_GRID, queue_pixels, batch);
        }
    }
    flush(batch);
}

/* Takes a stamp's glass out of the buffer, and lays it over the colours of each sample. */
INLINE void lay_stamp(const Frame *frame, Tile *tile, int samples, int x, int y)
{
    size_t first = (size_t)(TILE_PLACE(x, y) * samples);
    float *nearest = tile->glass.nearest.items + first;
    GlassLayer *blended = tile->glass.blended.items + first;
    Mask any = mask_first(0);
    for (int i = 0; i < samples * LANES; i += LANES)
        any |= floats_less(floats(INFINITELY_FAR), floats_load(nearest + i));
    if (!mask_any(any))
        return;
    for (int sample = 0; sample < samples; sample++) {
        Image colors = samples == 1 ? tile->colors : scratch_image(tile, sample);
        Rows halves = rows_load_run((const void *)(blended + sample), 2 * (uint32_t)samples);
        Rgbas glass = layer_of_halves(bits_of(halves.x), bits_of(halves.y));
        Ints pixels = load_stamp(&colors, x, y);
        Rgbas layer = layer_over(glass, layer_of_pixels(&frame->lighting, pixels));
        store_stamp(
            &colors, x, y,
            ints_select(floats_less(floats(0), glass.alpha), pack_layer(&frame->lighting, layer), pixels));
        floats_store(nearest + sample * LANES, floats(INFINITELY_FAR));
    }
    memset(blended, 0, (size_t)samples * LANES * sizeof *blended);
}

static bool lay_glass(const Pass *pass, Tile *tile)
{
    if (!glass_sort(&tile->glass))
        return false;
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        for (int x = 0; x < tile->width; x += STAMP_WIDTH) {
            if (pass->samples == 1)
                lay_stamp(pass->frame, tile, 1, x, y);
            else
                lay_stamp(pass->frame, tile, MSAA_SAMPLES, x, y);
        }
    }
    return true;
}

static bool draw_list(const Pass *pass, Tile *tile, KeyedList *list, Layer layer)
{
    const Frame *frame = pass->frame;
    _Static_assert(sizeof(Keyed) == 2 * sizeof(uint32_t), "a list's items are gathered as every other word");
    Batch batch;
    batch.frame = frame;
    batch.tile = tile;
    batch.layer = layer;
    batch.margin = pass->margin;
    batch.is_msaa = pass->samples > 1;
    batch.failed = false;
    batch.is_alone = layer == LAYER_BLENDED && tile->visible.count == 0 && !pass->target->has_depth;
    batch.queue.count = 0;
    if (!ARRAY_RESERVE(tile->attribute_planes, BATCH_TRIANGLES * (size_t)attribute_plane_floats(frame)) ||
        !ARRAY_RESERVE(tile->visible, tile->visible.count + list->count + 1))
        return false;
    for (size_t first = 0; first < list->count && !batch.failed; first += BATCH_TRIANGLES)
        draw_batch(&batch, list->items + first, MIN(list->count - first, BATCH_TRIANGLES));
    list->count = 0;
    return !batch.failed;
}

bool draw_cutouts(const Pass *pass, Tile *tile)
{
    /* Near ones first, so that the depth test spares the rest their texture fetches. */
    for (size_t i = 0; i < tile->cutouts.count; i++)
        tile->cutouts.items[i].key = ~tile->cutouts.items[i].key;
    return sort_by_key(&tile->cutouts, &tile->spare, NULL) &&
           draw_list(pass, tile, &tile->cutouts, LAYER_CUTOUT);
}

static int by_key(const void *a, const void *b)
{
    const Keyed *first = a;
    const Keyed *second = b;
    return first->key != second->key ? (first->key > second->key) - (first->key < second->key)
                                     : (first->item > second->item) - (first->item < second->item);
}

/* From far to near, with ties in the file's order. */
static bool sort_blended(const Frame *frame, Tile *tile)
{
    if (!sort_by_key(&tile->blended, &tile->spare, NULL))
        return false;
    Keyed *items = tile->blended.items;
    for (size_t first = 0, end = 0; first < tile->blended.count; first = end) {
        while (end < tile->blended.count && items[end].key == items[first].key)
            end++;
        if (end - first == 1)
            continue;
        for (size_t i = first; i < end; i++)
            items[i].key = scene_rank(frame->scene, triangle_of(tile, items[i].item));
        qsort(items + first, end - first, sizeof *items, by_key);
    }
    return true;
}

bool draw_blended(const Pass *pass, Tile *tile)
{
    tile->glass.is_clear = sort_blended(pass->frame, tile) &&
                           glass_begin(&tile->glass, &pass->frame->view, TILE_PIXELS, pass->samples) &&
                           draw_list(pass, tile, &tile->blended, LAYER_BLENDED) && lay_glass(pass, tile);
    return tile->glass.is_clear;
}
