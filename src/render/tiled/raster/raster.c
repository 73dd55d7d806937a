/* Filling a tile's visibility buffer: for each sample, the nearest triangle and how near it is.
 *
 * The functions that take `offsets` are inlined twice: with NULL for one sample, and with ROTATED_GRID. */
#include "render/tiled/kernels.h"
#include "render/tiled/raster/coverage.h"
#include "render/tiled/raster/queue.h"

/* A stamp would be nearly empty for a triangle whose box has at most this many pixels. Those are tested a
 * vector of triangles at a time, pixel after pixel. */
enum { FEW_PIXELS = 6, VECTORS = CLUSTER_TRIANGLES / LANES };

_Static_assert(CLUSTER_TRIANGLES *FEW_PIXELS *MSAA_SAMPLES + LANES <= QUEUE_SIZE,
               "a cluster must fit the queue");

/* One cluster on its way into one tile. */
typedef struct Raster {
    const Frame *frame;
    const DrawView *draw;
    Tile *tile;
    int margin;
    bool is_depth_only;               /* nothing will read the ids */
    uint32_t first, first_own, count; /* its triangles, in the scene and in the geometry */
    uint64_t large[CLUSTER_TRIANGLES / 64];
    Offsets corner_rows[VECTORS][3];
    _Alignas(CACHE_LINE) float projected[4 * CLUSTER_VERTICES];
    TriangleSetup setups[VECTORS];
    Queue tiny;
} Raster;

typedef struct Filling {
    Ints id;
    Mask taken, tied;
    const Frame *frame;
    Tile *tile;
} Filling;

INLINE void take_pixels(Filling *filling, int place, Mask taken)
{
    uint32_t *ids = filling->tile->visibility_ids + place;
    ints_store(ids, ints_select(taken, filling->id, ints_load(ids)));
    filling->taken |= taken;
}

INLINE void fill_depth(void *context, const Stamp *stamp)
{
    float *held = (float *)context + stamp->place;
    floats_store(held, floats_max(stamp->inverse_depth, floats_load(held)));
}

INLINE void fill_stamp(void *context, const Stamp *stamp)
{
    Filling *filling = context;
    Floats held = floats_load(filling->tile->inverse_depth + stamp->place);
    filling->tied |= floats_equal(held, stamp->inverse_depth);
    fill_depth(filling->tile->inverse_depth, stamp);
    take_pixels(filling, stamp->place, floats_less(held, stamp->inverse_depth));
}

INLINE void settle_stamp(void *context, const Stamp *stamp)
{
    Filling *filling = context;
    const Tile *tile = filling->tile;
    take_pixels(filling, stamp->place,
                depth_test(filling->frame, tile, stamp->place, stamp->inverse_depth,
                           tile->visible.items[tile->visible.count]));
}

/* Two triangles are seldom at just the same depth, so that is left to a second visit. Says whether it took
 * any pixel. */
OUTLINE bool settle_ties(const Frame *frame, Tile *tile, const TriangleSetup *setup, int lane,
                         const SampleOffset *offsets)
{
    Filling filling = {ints((int32_t)tile->visible.count), .frame = frame, .tile = tile};
    visit_stamps(tile, setup, lane, offsets, settle_stamp, &filling);
    return mask_any(filling.taken);
}

/* `visible` must have room. */
INLINE void fill_triangle(const Frame *frame, Tile *tile, const TriangleSetup *setup, int lane,
                          uint32_t visible, const SampleOffset *offsets)
{
    Filling filling = {ints((int32_t)tile->visible.count), .tile = tile};
    tile->visible.items[tile->visible.count] = visible;
    visit_stamps(tile, setup, lane, offsets, fill_stamp, &filling);
    bool won_tie = mask_any(filling.tied) && settle_ties(frame, tile, setup, lane, offsets);
    tile->visible.count += mask_any(filling.taken) | won_tie;
}

INLINE int queue_samples(const TriangleSetup *setup, const SampleOffset *offsets, const Ints values[3],
                         Mask active, Ints x, Ints y, Ints triangle_and_place, Queue *tiny, int count)
{
    if (!offsets)
        return queue_put(tiny, count, active & inside_all(values), triangle_and_place,
                         inverse_depth_at(&setup->depth, to_floats(x), to_floats(y)));
    for (int sample = 0; sample < MSAA_SAMPLES; sample++) {
        Ints own[3];
        for (int i = 0; i < 3; i++)
            own[i] = wrapping_add(values[i], setup->shortfalls[sample][i]);
        Floats inverse_depth =
            inverse_depth_beside(&setup->depth, to_floats(x), to_floats(y), setup->sample_rises[sample]);
        count = queue_put(tiny, count, active & inside_all(own), triangle_and_place + sample * SAMPLE_STRIDE,
                          inverse_depth);
    }
    return count;
}

INLINE void queue_tiny(const Tile *tile, const TriangleSetup *setup, Mask active, Ints in_batch,
                       const SampleOffset *offsets, Queue *tiny)
{
    const Boxes *box = &setup->boxes;
    Ints values[3];
    Ints next_row[3];
    for (int i = 0; i < 3; i++) {
        values[i] = setup->edges.c[i];
        next_row[i] = wrapping_add(values[i], setup->edges.b[i]);
    }
    Ints x = box->left;
    Ints y = box->top;
    int count = tiny->count;
    do {
        count =
            queue_samples(setup, offsets, values, active, x, y,
                          in_batch << PLACE_BITS | TILE_PLACE(x - tile->left, y - tile->top), tiny, count);
        Mask wraps = ints_equal(x, box->right);
        active &= (Mask) ~(wraps & ints_equal(y, box->bottom));
        x = ints_select(wraps, box->left, x + 1);
        y = ints_select(wraps, y + 1, y);
        for (int i = 0; i < 3; i++) {
            values[i] = ints_select(wraps, next_row[i], wrapping_add(values[i], setup->edges.a[i]));
            next_row[i] = ints_select(wraps, wrapping_add(next_row[i], setup->edges.b[i]), next_row[i]);
        }
    } while (mask_any(active));
    tiny->count = count;
}

/* Takes the lanes that are not opaque out of `wanted`, into the tile's lists. */
static bool list_layered(const Raster *raster, const ScreenPoints corners[3], Ints own, Ints entries,
                         Mask *wanted)
{
    const Frame *frame = raster->frame;
    Ints layers = ints_gather(frame->surfaces.layers.items, fetch_materials(raster->draw->geometry, own));
    Mask layered = *wanted & (Mask)~ints_equal(layers, ints(LAYER_OPAQUE));
    *wanted &= (Mask)~layered;
    Floats means = mean_inverse_depth(&frame->view, corners);
    for (unsigned bits = mask_bits(layered); bits; bits &= bits - 1) {
        int lane = first_lane(bits);
        KeyedList *list = layers[lane] == LAYER_CUTOUT ? &raster->tile->cutouts : &raster->tile->blended;
        if (!ARRAY_PUSH(*list, (Keyed){key_of_float(means[lane]), (uint32_t)entries[lane]}))
            return false;
    }
    return true;
}

static bool raster_clipped_triangle(const Raster *raster, const ScreenTriangle *on_screen,
                                    const SampleOffset *offsets)
{
    Tile *tile = raster->tile;
    ScreenPoints corners[3];
    broadcast_corners(on_screen, corners);
    TriangleSetup setup;
    setup.boxes = triangle_boxes(corners, raster->margin);
    Floats area = signed_areas(corners);
    Mask wanted = boxes_cut(&setup.boxes, tile->left, tile->top, tile->width, tile->height) &
                  faces_shown(raster->draw, area) & mask_first(1);
    if (!mask_any(wanted))
        return true;
    uint32_t entry = CLIPPED_FLAG | (uint32_t)tile->clipped_triangles.count;
    if (!ARRAY_PUSH(tile->clipped_triangles, *on_screen) ||
        !ARRAY_RESERVE(tile->visible, tile->visible.count + CLUSTER_TRIANGLES + 2) ||
        !list_layered(raster, corners,
                      ints((int32_t)draw_triangle_of(raster->draw->draw, on_screen->triangle)),
                      ints((int32_t)entry), &wanted))
        return false;
    if (mask_any(wanted)) {
        triangle_setup(raster->frame, corners, area, floats(raster->draw->facing), wanted, offsets, &setup);
        fill_triangle(raster->frame, tile, &setup, 0, entry, offsets);
    }
    return true;
}

/* Takes the lanes that need clipping out of `wanted`, and draws them. */
static bool raster_clipped(const Raster *raster, const ScreenPoints c[3], uint32_t at,
                           const SampleOffset *offsets, Mask *wanted)
{
    const Tile *tile = raster->tile;
    const View *view = &raster->frame->view;
    Mask clipped = *wanted & floats_equal(nearest_corner(c), floats(NEEDS_CLIPPING));
    *wanted &= (Mask)~clipped;
    /* Behind the near plane, a corner's place on the screen means nothing. */
    Boxes boxes = triangle_boxes(c, raster->margin);
    clipped &= boxes_cut(&boxes, tile->left, tile->top, tile->width, tile->height) |
               floats_less(floats_min(floats_min(c[0].depth, c[1].depth), c[2].depth), floats(view->near));
    clipped &= floats_at_most(floats(view->near), floats_max(floats_max(c[0].depth, c[1].depth), c[2].depth));
    for (unsigned bits = raster->frame->plan.drop_partial ? 0 : mask_bits(clipped); bits; bits &= bits - 1) {
        int lane = first_lane(bits);
        ScreenTriangle whole = {.triangle = raster->first + at + (uint32_t)lane};
        Float3 positions[3];
        for (int i = 0; i < 3; i++) {
            whole.corner[i] = screen_point_at(&c[i], lane);
            positions[i] = raster->draw->geometry->positions[geometry_vertex(
                raster->draw->geometry, raster->first_own + at + (uint32_t)lane, i)];
        }
        if (triangle_misses(view, &raster->draw->projection, positions, tile->left, tile->top, tile->width,
                            tile->height))
            continue;
        ScreenTriangle clipped_triangles[MAX_CLIPPED];
        for (int i = 0,
                 count = clip_triangle(view, &raster->draw->projection, positions, &whole, clipped_triangles);
             i < count; i++)
            if (!raster_clipped_triangle(raster, &clipped_triangles[i], offsets))
                return false;
    }
    return true;
}

/* Writes a row of four for each vertex. Says whether any needs clipping. */
INLINE bool project_cluster(Raster *raster)
{
    const Geometry *geometry = raster->draw->geometry;
    /* Worked out early, so that they are in memory by the time that single lanes of them are read. */
    for (uint32_t at = 0; at < raster->count; at += LANES)
        for (int i = 0; i < 3; i++)
            ints_store(raster->corner_rows[at / LANES][i].lane,
                       4 * corner_numbers(ints_load(geometry->corners + raster->first_own + at), i));
    const Cluster *cluster = &geometry->clusters[raster->first_own >> CLUSTER_SHIFT];
    const Float3 *positions = geometry->positions + cluster->first_vertex;
    const View view = raster->frame->view;
    const Projection projection = raster->draw->projection;
    Mask clipped = mask_first(0);
    for (size_t first = 0, count = cluster->vertex_count; first < count; first += LANES) {
        ScreenPoints points =
            project(&view, &projection, vec3s_of_rows(rows_load_run(positions[first].raw, 3)));
        rows_store(raster->projected + 4 * first, 4,
                   (Rows){(Floats)points.x, (Floats)points.y, points.depth, points.inverse_depth});
        clipped |= floats_equal(points.inverse_depth, floats(NEEDS_CLIPPING));
    }
    return mask_any(clipped);
}

/* Culls the vector of triangles from `at` on, and sorts the rest into tiny, large and layered ones. */
INLINE bool set_up_vector(Raster *raster, uint32_t at, bool needs_clipping, const SampleOffset *offsets)
{
    const Frame *frame = raster->frame;
    const Tile *tile = raster->tile;
    Mask wanted = mask_first(raster->count - at);
    ScreenPoints corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = screen_points_of_rows(rows_load(raster->projected, &raster->corner_rows[at / LANES][i]));
    /* The rare calls get a copy, so that the corners themselves can stay in registers. */
    if (needs_clipping &&
        !raster_clipped(raster, (ScreenPoints[]){corners[0], corners[1], corners[2]}, at, offsets, &wanted))
        return false;
    if (frame->plan.drop_partial)
        wanted &= corners_in_picture(&frame->view, corners);
    TriangleSetup *setup = &raster->setups[at / LANES];
    setup->boxes = triangle_boxes(corners, offsets ? raster->margin : 0);
    wanted &= boxes_cut(&setup->boxes, tile->left, tile->top, tile->width, tile->height);
    if (!mask_any(wanted))
        return true;
    Floats area = signed_areas(corners);
    wanted &= faces_shown(raster->draw, area);
    if (frame->surfaces.needs.layers != 1u << LAYER_OPAQUE &&
        !list_layered(raster, (ScreenPoints[]){corners[0], corners[1], corners[2]},
                      numbers_from(raster->first_own + at, raster->first_own + raster->count),
                      lane_numbers() + (int32_t)(raster->first + at), &wanted))
        return false;
    if (!mask_any(wanted))
        return true;
    triangle_setup(frame, corners, area, floats(raster->draw->facing), wanted, offsets, setup);
    Floats pixels = to_floats(setup->boxes.right - setup->boxes.left + 1) *
                    to_floats(setup->boxes.bottom - setup->boxes.top + 1);
    Mask tiny = wanted & floats_at_most(pixels, floats(FEW_PIXELS));
    if (mask_any(tiny))
        queue_tiny(tile, setup, tiny, lane_numbers() + (int32_t)at, offsets, &raster->tiny);
    raster->large[at / 64] |= (uint64_t)mask_bits(wanted & (Mask)~tiny) << at % 64;
    return true;
}

static void draw_tiny(Raster *raster)
{
    if (raster->is_depth_only) {
        for (int i = 0, count = raster->tiny.count; i < count; i++) {
            float *held =
                raster->tile->inverse_depth + raster->tiny.triangle_and_place[i] % (1u << PLACE_BITS);
            *held = MAX(*held, raster->tiny.inverse_depth[i]);
        }
        return;
    }
    uint32_t entries[CLUSTER_TRIANGLES];
    uint32_t visibility_ids[CLUSTER_TRIANGLES];
    for (uint32_t at = 0; at < CLUSTER_TRIANGLES; at += LANES) {
        ints_store(entries + at, lane_numbers() + (int32_t)(raster->first + at));
        ints_store(visibility_ids + at, ints(-1));
    }
    queue_draw(raster->frame, raster->tile, &raster->tiny, entries, visibility_ids);
}

/* `is_depth_only` must be a constant. Tested in the loop, it makes the compiler prepare each triangle for
 * both branches, which costs a frame of small triangles up to a tenth of its time. */
INLINE void draw_large(const Raster *raster, const SampleOffset *offsets, bool is_depth_only)
{
    for (uint32_t word = 0; word < COUNT_OF(raster->large); word++) {
        for (uint64_t bits = raster->large[word]; bits; bits &= bits - 1) {
            uint32_t in_batch = 64 * word + (uint32_t)__builtin_ctzll(bits);
            const TriangleSetup *setup = &raster->setups[in_batch / LANES];
            if (is_depth_only)
                visit_stamps(raster->tile, setup, in_batch % LANES, NULL, fill_depth,
                             raster->tile->inverse_depth);
            else
                fill_triangle(raster->frame, raster->tile, setup, in_batch % LANES, raster->first + in_batch,
                              offsets);
        }
    }
}

INLINE bool raster_triangles(Raster *raster, const SampleOffset *offsets)
{
    bool needs_clipping = project_cluster(raster);
    for (uint32_t at = 0; at < raster->count; at += LANES)
        if (!set_up_vector(raster, at, needs_clipping, offsets))
            return false;
    if (!offsets && raster->is_depth_only)
        draw_large(raster, NULL, true);
    else
        draw_large(raster, offsets, false);
    if (raster->tiny.count > 0)
        draw_tiny(raster);
    return true;
}

bool raster_cluster(const Pass *pass, Tile *tile, uint32_t cluster)
{
    Raster raster;
    raster.frame = pass->frame;
    raster.tile = tile;
    raster.margin = pass->margin;
    raster.is_depth_only = !pass->target->image.pixels && !pass->target->triangles;
    raster.first = cluster * CLUSTER_TRIANGLES;
    raster.draw = frame_draw(pass->frame, raster.first);
    raster.first_own = draw_triangle_of(raster.draw->draw, raster.first);
    const Geometry *geometry = raster.draw->geometry;
    raster.count = (uint32_t)geometry_cluster_size(geometry, raster.first_own >> CLUSTER_SHIFT);
    assert(raster.count <= CLUSTER_TRIANGLES &&
           geometry->clusters[raster.first_own >> CLUSTER_SHIFT].vertex_count <= CLUSTER_VERTICES);
    raster.tiny.count = 0;
    memset(raster.large, 0, sizeof raster.large);

    size_t visible_before = tile->visible.count;
    if (!ARRAY_RESERVE(tile->visible, visible_before + CLUSTER_TRIANGLES + 1) ||
        !(pass->samples == 1 ? raster_triangles(&raster, NULL) : raster_triangles(&raster, ROTATED_GRID)))
        return false;
    const Cluster *own = &geometry->clusters[raster.first_own >> CLUSTER_SHIFT];
    if (tile->visible.count > visible_before && !geometry->is_faceted)
        prefetch_bytes(geometry->normals + own->first_vertex, own->vertex_count * sizeof(Float3));
    return true;
}
