/* Filling a tile's visibility buffer: for each pixel, the nearest triangle and how near it is. */
#include "render/tiled/coverage.h"
#include "render/tiled/fetch.h"
#include "render/tiled/kernels.h"

/* A stamp would be nearly empty for a triangle whose box has at most this many samples. Those are tested a
 * vector of triangles at a time, sample after sample. */
enum { FEW_SAMPLES = 6, MAX_TINY_FRAGMENTS = CLUSTER_TRIANGLES * FEW_SAMPLES + LANES, PLACE_BITS = 16 };

/* The covered samples of a cluster's small triangles, waiting for the depth test. */
typedef struct TinyFragments {
    uint32_t who_where[MAX_TINY_FRAGMENTS]; /* the triangle within the cluster, above its place in the tile */
    float inverse_depth[MAX_TINY_FRAGMENTS];
    int count;
} TinyFragments;

typedef struct Filling {
    Ints owner;
    Mask taken;
    uint32_t drawn;
    const Frame *frame;
    Tile *tile;
} Filling;

INLINE void fill_stamp(void *context, const Stamp *stamp)
{
    Filling *filling = context;
    Mask nearer = depth_test(filling->frame, filling->tile, stamp->place, stamp->covered,
                             stamp->inverse_depth, filling->drawn);
    take_pixels(filling->tile, stamp->place, nearer, stamp->inverse_depth, filling->owner);
    filling->taken |= nearer;
}

/* `drawn` must have room. */
INLINE void fill_triangle(const Frame *frame, Tile *tile, const SetUp *setup, int lane, uint32_t drawn)
{
    Filling filling = {ints((int32_t)tile->drawn.count), mask_first(0), drawn, frame, tile};
    tile->drawn.items[tile->drawn.count] = drawn;
    visit_stamps(tile, setup, lane, fill_stamp, &filling);
    tile->drawn.count += mask_any(filling.taken);
}

INLINE void collect_tiny_fragments(const Tile *tile, const SetUp *setup, Mask active, Ints triangles,
                                   TinyFragments *tiny)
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
        Mask covered = active & inside_all(values);
        Ints who_where = triangles << PLACE_BITS | TILE_PLACE(x - tile->left, y - tile->top);
        ints_store(tiny->who_where + count, ints_compress(covered, who_where));
        ints_store(tiny->inverse_depth + count,
                   ints_compress(covered, (Ints)inverse_depth_at(&setup->depth, to_floats(x), to_floats(y))));
        count += __builtin_popcount(mask_bits(covered));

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

static void draw_tiny_fragments(const Frame *frame, Tile *tile, const TinyFragments *tiny,
                                uint32_t first_triangle)
{
    uint32_t owners[CLUSTER_TRIANGLES];
    memset(owners, 0xff, sizeof owners);
    uint32_t *drawn = tile->drawn.items;
    uint32_t count = (uint32_t)tile->drawn.count;
    for (int i = 0, end = tiny->count; i < end; i++) {
        uint32_t who = tiny->who_where[i] >> PLACE_BITS;
        int place = (int)(tiny->who_where[i] % (1u << PLACE_BITS));
        float inverse_depth = tiny->inverse_depth[i];
        if (!(inverse_depth > tile->inverse_depth[place]) &&
            !(inverse_depth == tile->inverse_depth[place] &&
              wins_tie_at(frame, tile, place, first_triangle + who)))
            continue;
        /* A triangle's first pixel enters it in `drawn`; without a branch, which could not be predicted. */
        uint32_t owner = MIN(owners[who], count);
        drawn[count] = first_triangle + who;
        count += owner == count;
        owners[who] = tile->owners[place] = owner;
        tile->inverse_depth[place] = inverse_depth;
    }
    tile->drawn.count = count;
}

static bool raster_clipped(const Frame *frame, Tile *tile, uint32_t triangle)
{
    ScreenTriangle pieces[MAX_CLIPPED];
    int count = triangle_pieces(frame, triangle, pieces);
    for (int i = 0; i < count; i++) {
        SetUp setup;
        if (!set_up_piece(frame, tile, &pieces[i], &setup))
            continue;
        if (!ARRAY_PUSH(tile->pieces, pieces[i]) ||
            !ARRAY_RESERVE(tile->drawn, tile->drawn.count + CLUSTER_TRIANGLES + 2))
            return false;
        fill_triangle(frame, tile, &setup, 0, CLIPPED_FLAG | (uint32_t)(tile->pieces.count - 1));
    }
    return true;
}

/* Takes the lanes that need clipping out of `wanted`, and draws them. */
static bool raster_those_clipped(const Frame *frame, Tile *tile, const ScreenPoints corners[3],
                                 uint32_t first, Mask *wanted)
{
    Mask clipped = *wanted & floats_equal(nearest_corner(corners), floats(NEEDS_CLIPPING));
    *wanted &= (Mask)~clipped;
    Boxes boxes;
    clipped &= unclipped_boxes(frame, corners, &boxes);
    clipped &= boxes_cut(&boxes, tile->left, tile->top, tile->width, tile->height);
    for (unsigned bits = mask_bits(clipped); bits; bits &= bits - 1)
        if (!raster_clipped(frame, tile, first + (uint32_t)first_lane(bits)))
            return false;
    return true;
}

/* Writes a row of four for each vertex. Says whether any needs clipping. */
INLINE bool project_cluster(const Frame *frame, const Cluster *cluster, float *projected)
{
    const Float3 *positions = frame->scene->positions + cluster->first_vertex;
    Mask clipped = mask_first(0);
    for (size_t first = 0; first < cluster->vertex_count; first += LANES) {
        ScreenPoints points = project(&frame->view, vec3s_of_rows(rows_load_run(positions[first].raw, 3)));
        rows_store(projected + 4 * first, 4,
                   (Rows){(Floats)points.x, (Floats)points.y, points.depth, points.inverse_depth});
        clipped |= floats_equal(points.inverse_depth, floats(NEEDS_CLIPPING));
    }
    return mask_any(clipped);
}

bool raster_cluster(const Frame *frame, Tile *tile, uint32_t cluster)
{
    const Scene *scene = frame->scene;
    uint32_t first_triangle = cluster * CLUSTER_TRIANGLES;
    size_t count = scene_cluster_size(scene, cluster);
    if (!ARRAY_RESERVE(tile->drawn, tile->drawn.count + CLUSTER_TRIANGLES + 1))
        return false;
    /* Worked out early, so that they are in memory by the time that single lanes of them are read. */
    Offsets rows[CLUSTER_TRIANGLES / LANES][3];
    for (uint32_t at = 0; at < count; at += LANES)
        for (int i = 0; i < 3; i++)
            ints_store(rows[at / LANES][i].lane,
                       4 * corner_numbers(ints_load(scene->corners + first_triangle + at), i));
    _Alignas(CACHE_LINE) float projected[4 * CLUSTER_VERTICES];
    bool needs_clipping = project_cluster(frame, &scene->clusters[cluster], projected);
    SetUp setups[CLUSTER_TRIANGLES / LANES];
    uint64_t large[CLUSTER_TRIANGLES / 64] = {0};
    TinyFragments tiny;
    tiny.count = 0;
    size_t drawn_before = tile->drawn.count;

    for (uint32_t at = 0; at < count; at += LANES) {
        uint32_t first = first_triangle + at;
        Mask wanted = mask_first(count - at);
        if (frame->has_layers)
            wanted &= are_opaque(frame, numbers_from(first, first_triangle + count));
        ScreenPoints corners[3];
        for (int i = 0; i < 3; i++)
            corners[i] = screen_points_of_rows(rows_load(projected, &rows[at / LANES][i]));
        if (needs_clipping) {
            /* A copy, so that the corners themselves can stay in registers. */
            ScreenPoints copy[3] = {corners[0], corners[1], corners[2]};
            if (!raster_those_clipped(frame, tile, copy, first, &wanted))
                return false;
        }
        if (frame->drop_partial)
            wanted &= corners_in_picture(&frame->view, corners);

        SetUp *setup = &setups[at / LANES];
        setup->boxes = triangle_boxes(corners);
        wanted &= boxes_cut(&setup->boxes, tile->left, tile->top, tile->width, tile->height);
        if (!mask_any(wanted) || !set_up(frame, corners, &wanted, setup))
            continue;
        Floats samples = to_floats(setup->boxes.right - setup->boxes.left + 1) *
                         to_floats(setup->boxes.bottom - setup->boxes.top + 1);
        Mask small = wanted & floats_at_most(samples, floats(FEW_SAMPLES));
        if (mask_any(small))
            collect_tiny_fragments(tile, setup, small, lane_numbers() + (int32_t)at, &tiny);
        large[at / 64] |= (uint64_t)mask_bits(wanted & (Mask)~small) << at % 64;
    }
    for (uint32_t word = 0; word < COUNT_OF(large); word++) {
        for (uint64_t bits = large[word]; bits; bits &= bits - 1) {
            uint32_t who = 64 * word + (uint32_t)__builtin_ctzll(bits);
            fill_triangle(frame, tile, &setups[who / LANES], who % LANES, first_triangle + who);
        }
    }
    if (tiny.count > 0)
        draw_tiny_fragments(frame, tile, &tiny, first_triangle);
    if (tile->drawn.count > drawn_before)
        prefetch_bytes(scene->normals + scene->clusters[cluster].first_vertex,
                       scene->clusters[cluster].vertex_count * sizeof(Float3));
    return true;
}
