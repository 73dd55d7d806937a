/* Alpha-tested (cut-out) and alpha-blended triangles, whose alpha decides what they hide. They are filled in
 * order into a queue of fragments, which is shaded in whole vectors however small the triangles are. */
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
    Queue queue;
} Batch;

/* Lanes beyond the queue's end repeat the first. Returns their materials. */
INLINE Ints interpolate_queued(const Batch *batch, int first, Ints *triangle_and_place, Fragments *out)
{
    const Queue *queue = &batch->queue;
    const Tile *tile = batch->tile;
    *triangle_and_place =
        ints_select(mask_first((size_t)(queue->count - first)), ints_load(queue->triangle_and_place + first),
                    ints((int32_t)queue->triangle_and_place[first]));
    Ints places = *triangle_and_place & ((1 << PLACE_BITS) - 1);
    Samples at = {to_floats(place_columns(places) + tile->left), to_floats(place_rows(places) + tile->top),
                  batch->frame->sample_size};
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

static void flush_blended(Batch *batch)
{
    typedef float Quad __attribute__((vector_size(16), aligned(4)));
    Queue *queue = &batch->queue;
    Quad layers[FULL_QUEUE + 2 * LANES];
    for (int first = 0; first < queue->count; first += LANES) {
        Ints triangle_and_place;
        Fragments fragments;
        Ints materials = interpolate_queued(batch, first, &triangle_and_place, &fragments);
        Rgbas layer = layer_of_color(&batch->frame->lighting,
                                     color_fragments(batch->frame, materials, mask_first(LANES), &fragments));
        rows_store((float *)&layers[first], 4, (Rows){layer.rgb.x, layer.rgb.y, layer.rgb.z, layer.alpha});
    }
    /* One by one, since two may be of the same pixel. */
    Quad *glass = (Quad *)batch->tile->glass;
    for (int i = 0, end = queue->count; i < end; i++) {
        Quad *held = &glass[queue->triangle_and_place[i] % (1u << PLACE_BITS)];
        *held = layers[i] + *held * (1 - layers[i][3]);
    }
    queue->count = 0;
}

static void flush(Batch *batch)
{
    (batch->layer == LAYER_CUTOUT ? flush_cutouts : flush_blended)(batch);
}

INLINE void queue_stamp(void *context, const Stamp *stamp)
{
    Batch *batch = context;
    Mask nearer = depth_test(batch->frame, batch->tile, stamp->place, stamp->covered, stamp->inverse_depth,
                             batch->entries[batch->in_batch]);
    batch->queue.count =
        queue_put(&batch->queue, batch->queue.count, nearer,
                  lane_numbers() + (batch->in_batch << PLACE_BITS | stamp->place), stamp->inverse_depth);
    if (batch->queue.count >= FULL_QUEUE)
        flush(batch);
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
        setup.boxes = triangle_boxes(prepared.screen, 0);
        boxes_cut(&setup.boxes, tile->left, tile->top, tile->width, tile->height);
        triangle_setup(frame, prepared.screen, signed_areas(prepared.screen), prepared.facing,
                       mask_first(LANES), NULL, &setup);
        for (batch->in_batch = (int)first; batch->in_batch < (int)MIN(first + LANES, count);
             batch->in_batch++)
            visit_stamps(tile, &setup, batch->in_batch % LANES, NULL, queue_stamp, batch);
    }
    flush(batch);
}

static bool draw_list(const Frame *frame, Tile *tile, KeyedList *list, Layer layer)
{
    _Static_assert(sizeof(Keyed) == 2 * sizeof(uint32_t), "a list's items are gathered as every other word");
    Batch batch;
    batch.frame = frame;
    batch.tile = tile;
    batch.layer = layer;
    batch.queue.count = 0;
    if (!ARRAY_RESERVE(tile->attribute_planes, BATCH_TRIANGLES * (size_t)attribute_plane_floats(frame)) ||
        !ARRAY_RESERVE(tile->visible, tile->visible.count + list->count + 1))
        return false;
    for (size_t first = 0; first < list->count; first += BATCH_TRIANGLES)
        draw_batch(&batch, list->items + first, MIN(list->count - first, BATCH_TRIANGLES));
    list->count = 0;
    return true;
}

bool draw_cutouts(const Frame *frame, Tile *tile)
{
    /* Near ones first, so that the depth test spares the rest their texture fetches. */
    for (size_t i = 0; i < tile->cutouts.count; i++)
        tile->cutouts.items[i].key = ~tile->cutouts.items[i].key;
    return sort_by_key(&tile->cutouts, &tile->spare, NULL) &&
           draw_list(frame, tile, &tile->cutouts, LAYER_CUTOUT);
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

bool draw_blended(const Frame *frame, Tile *tile)
{
    if (!sort_blended(frame, tile) || !draw_list(frame, tile, &tile->blended, LAYER_BLENDED))
        return false;
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        for (int x = 0; x < tile->width; x += STAMP_WIDTH) {
            float *held = tile->glass[TILE_PLACE(x, y)].xyz.raw;
            Rows glass = rows_load_run(held, 4);
            Mask tinted = floats_less(floats(0), glass.w);
            if (!mask_any(tinted))
                continue;
            Ints pixels = load_stamp(&tile->colors, x, y);
            Rgbas blended =
                layer_over((Rgbas){vec3s_of_rows(glass), glass.w}, layer_of_pixels(&frame->lighting, pixels));
            store_stamp(&tile->colors, x, y,
                        ints_select(tinted, pack_layer(&frame->lighting, blended), pixels));
            memset(held, 0, LANES * sizeof *tile->glass);
        }
    }
    return true;
}
