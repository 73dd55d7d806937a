/* Shading a tile's visibility buffer: each pixel once, and only the triangles that won a pixel. */
#include "render/tiled/kernels.h"
#include "render/tiled/pixels.h"
#include "render/tiled/stamps.h"

enum { AHEAD_ROWS = 8 };

/* `entries` are places in `drawn`. */
INLINE void prepare_drawn(const Frame *frame, const Tile *tile, Ints entries, Prepared *prepared)
{
    Ints triangles = ints_gather(tile->drawn.items, entries);
    unsigned clipped = mask_bits(ints_less(triangles, ints(0)));
    if (!clipped) {
        prepare_triangles(frame, triangles, NULL, prepared);
        return;
    }
    const ScreenTriangle *pieces[LANES] = {0};
    for (; clipped; clipped &= clipped - 1) {
        int lane = first_lane(clipped);
        pieces[lane] = &tile->pieces.items[(uint32_t)triangles[lane] & ~CLIPPED_FLAG];
        triangles[lane] = (int32_t)pieces[lane]->triangle;
    }
    prepare_triangles(frame, triangles, pieces, prepared);
}

static bool write_records(const Frame *frame, Tile *tile)
{
    size_t size = 4 * (size_t)plane_count(frame);
    if (!ARRAY_RESERVE(tile->records, (tile->drawn.count + LANES) * size))
        return false;
    for (size_t first = 0; first < tile->drawn.count; first += LANES) {
        Prepared prepared;
        prepare_drawn(frame, tile, numbers_from(first, tile->drawn.count), &prepared);
        float *records = tile->records.items + first * size;
        for (size_t row = 0; row < size; row += 4) {
            Plane plane = prepared.planes[row / 4];
            rows_store(records + row, size, (Rows){plane.at, plane.dx, plane.dy, plane.dy});
        }
    }
    return true;
}

/* `owners` must be valid in every lane. Returns each lane's material. */
INLINE Ints interpolate_stamp(const Frame *frame, const Tile *tile, bool from_records, Ints owners, Floats x,
                              Floats y, Fragments *out)
{
    int count = frame->varying_count;
    if (!from_records) {
        Prepared prepared;
        prepare_drawn(frame, tile, owners, &prepared);
        return interpolate(frame, planes_in_lanes(&prepared), count, x, y, out);
    }
    int size = 4 * plane_count(frame);
    const float *records = tile->records.items;
    if (mask_all(ints_equal(owners, ints(owners[0]))))
        return interpolate(frame,
                           (PlaneSource){FROM_ONE_RECORD, .records = records + (size_t)(owners[0] * size)},
                           count, x, y, out);
    Offsets offsets;
    offsets_set(&offsets, owners * size);
    return interpolate(frame, (PlaneSource){FROM_RECORDS, .records = records, .offsets = &offsets}, count, x,
                       y, out);
}

/* Stamps are taken a row at a time: all interpolated, then all textured, then all lit. Each loop is then
 * short enough for the CPU to overlap several of its rounds, which hides the long chains of dependent steps.
 */
typedef struct Pending {
    Fragments fragments;
    Vec3s texel;
    Ints materials;
    Mask owned;
    int x;
} Pending;

typedef struct TileShading {
    const Frame *frame;
    Tile *tile;
    bool from_records, has_background, clear;
} TileShading;

static int interpolate_row(const TileShading *shading, int y, Pending *pending)
{
    const Frame *frame = shading->frame;
    Tile *tile = shading->tile;
    const Image colors = tile->colors;
    Floats pixel_y = to_floats(stamp_rows() + (tile->top + y));
    Ints background = ints((int32_t)frame->background);
    int count = 0;
    for (int x = 0, place = TILE_PLACE(0, y); x < colors.width; x += STAMP_WIDTH, place += 16) {
        /* The picture is too large for the cache, so the lines that are written next are asked for now. */
        int ahead = y + AHEAD_ROWS + x / STAMP_WIDTH % 4;
        if (x / STAMP_WIDTH % 4 < STAMP_HEIGHT && ahead < colors.height)
            __builtin_prefetch(image_row(&colors, ahead) + (x | 15), 1);
        Ints owners = ints_load(tile->owners + place);
        Mask owned = ints_less(ints(-1), owners);
        if (!mask_any(owned)) {
            if (!shading->has_background)
                store_colors(&colors, x, y, background);
            continue;
        }
        /* Empty lanes borrow a neighbour's triangle, and their results are thrown away. */
        if (!mask_all(owned))
            owners =
                ints_select(owned, owners, ints((int32_t)tile->owners[place + first_lane(mask_bits(owned))]));
        if (shading->clear)
            clear_stamp(tile, place);
        Pending *stamp = &pending[count++];
        stamp->owned = owned;
        stamp->x = x;
        stamp->materials =
            interpolate_stamp(frame, tile, shading->from_records, owners,
                              to_floats(stamp_columns() + (tile->left + x)), pixel_y, &stamp->fragments);
    }
    return count;
}

/* Takes the lanes of one material out of `left`. A shader runs once for each that a stamp has. */
INLINE const Surface *next_surface(const Frame *frame, const Pending *stamp, Mask *left, Mask *these)
{
    if (!frame->scene->materials) {
        *these = *left;
        *left = mask_first(0);
        return &frame->surfaces.items[frame->scene->only_material];
    }
    int32_t material = stamp->materials[first_lane(mask_bits(*left))];
    *these = *left & ints_equal(stamp->materials, ints(material));
    *left &= (Mask) ~*these;
    return &frame->surfaces.items[material];
}

static Vec3s mixed_texels(const Frame *frame, const Pending *stamp)
{
    Vec3s texel = vec3s_grey(1);
    for (Mask left = stamp->owned; mask_any(left);) {
        Mask these;
        Vec3s found =
            look_up_texels(&frame->lighting, next_surface(frame, stamp, &left, &these), &stamp->fragments)
                .rgb;
        texel = (Vec3s){floats_select(these, found.x, texel.x), floats_select(these, found.y, texel.y),
                        floats_select(these, found.z, texel.z)};
    }
    return texel;
}

/* The stamps that have one textured surface are planned first, and read when their texels have come. */
static void texture_row(const Frame *frame, Pending *pending, int count)
{
    const Lighting *lighting = &frame->lighting;
    LookUp plans[TILE_WIDTH / STAMP_WIDTH];
    const Texture *planned[TILE_WIDTH / STAMP_WIDTH];
    for (int i = 0; i < count; i++) {
        const Fragments *at = &pending[i].fragments;
        Mask left = pending[i].owned;
        Mask these;
        planned[i] = next_surface(frame, &pending[i], &left, &these)->texture;
        if (mask_any(left) || !planned[i]) {
            planned[i] = NULL;
            pending[i].texel = mixed_texels(frame, &pending[i]);
        } else {
            plan_look_up(planned[i], lighting->filter, at->at.u, at->at.v, &at->footprint, &plans[i]);
        }
    }
    for (int i = 0; i < count; i++)
        if (planned[i])
            pending[i].texel = read_look_up(planned[i], &plans[i]).rgb;
}

static void color_row(const TileShading *shading, int y, const Pending *pending, int count)
{
    const Frame *frame = shading->frame;
    const Image *image = &shading->tile->colors;
    for (const Pending *stamp = pending; stamp < pending + count; stamp++) {
        Ints colors = shading->has_background ? load_colors(shading->tile, stamp->x, y)
                                              : ints((int32_t)frame->background);
        Vec3s texel = frame->lighting.textured ? stamp->texel : vec3s_grey(1);
        Mask left = stamp->owned;
        do {
            Mask these;
            Ints found = pack_opaque(
                color_pixels(frame, next_surface(frame, stamp, &left, &these), &stamp->fragments, texel));
            colors = ints_select(these, found, colors);
        } while (mask_any(left));
        store_colors(image, stamp->x, y, colors);
    }
}

bool shade_tile(const Frame *frame, Tile *tile, bool has_background, bool clear)
{
    /* With about a triangle to each pixel, storing its planes to share them saves nothing. */
    bool from_records = tile->drawn.count < TILE_PIXELS / 2;
    if (from_records && !write_records(frame, tile))
        return false;
    TileShading shading = {frame, tile, from_records, has_background, clear};
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        Pending pending[TILE_WIDTH / STAMP_WIDTH];
        int count = interpolate_row(&shading, y, pending);
        if (frame->lighting.textured)
            texture_row(frame, pending, count);
        color_row(&shading, y, pending, count);
    }
    return true;
}
