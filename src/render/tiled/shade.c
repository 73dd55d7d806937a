/* Shading a tile's visibility buffer: each pixel once, and only the triangles that won a pixel. */
#include "render/pixels.h"
#include "render/tiled/kernels.h"
#include "render/tiled/stamps.h"

/* `entries` are places in `drawn`. */
INLINE void prepare_drawn(const Frame *frame, const Tile *tile, Ints entries, Prepared *prepared)
{
    Ints triangles = ints_gather(tile->drawn.items, entries);
    unsigned clipped = mask_bits(ints_less(triangles, ints(0)));
    if (!clipped) {
        prepare_triangles(frame, triangles, NULL, prepared);
        return;
    }
    const Piece *pieces[LANES] = {0};
    for (; clipped; clipped &= clipped - 1) {
        int lane = first_lane(clipped);
        pieces[lane] = &tile->pieces.items[(uint32_t)triangles[lane] & ~PIECE_FLAG];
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
    Offsets offsets = offsets_of(owners * size);
    return interpolate(frame, (PlaneSource){FROM_RECORDS, .records = records, .offsets = &offsets}, count, x,
                       y, out);
}

/* Stamps are taken a row at a time: all interpolated, then all shaded. Each loop is then short enough for the
 * CPU to overlap several of its rounds, which hides the long chains of dependent steps in both. */
typedef struct Pending {
    Fragments fragments;
    Ints materials;
    Mask owned;
    int place;
} Pending;

static int interpolate_row(const Frame *frame, const Tile *tile, bool from_records, int y, Pending *pending)
{
    int count = 0;
    Floats pixel_y = to_floats(stamp_rows() + (tile->top + y));
    for (int x = 0; x < tile->width; x += STAMP_WIDTH) {
        int place = TILE_PLACE(x, y);
        Ints owners = ints_load(tile->owners + place);
        Mask owned = ints_less(ints(-1), owners);
        if (!mask_any(owned))
            continue;
        /* Empty lanes borrow a neighbour's triangle, and their results are thrown away. */
        owners =
            ints_select(owned, owners, ints((int32_t)tile->owners[place + first_lane(mask_bits(owned))]));
        Pending *stamp = &pending[count++];
        stamp->owned = owned;
        stamp->place = place;
        stamp->materials =
            interpolate_stamp(frame, tile, from_records, owners,
                              to_floats(stamp_columns() + (tile->left + x)), pixel_y, &stamp->fragments);
    }
    return count;
}

static void color_row(const Frame *frame, Tile *tile, const Pending *pending, int count)
{
    for (const Pending *stamp = pending; stamp < pending + count; stamp++) {
        Ints colors = ints_load(tile->colors + stamp->place);
        for (Mask left = stamp->owned; mask_any(left);) {
            int32_t material = stamp->materials[first_lane(mask_bits(left))];
            Mask these = left & ints_equal(stamp->materials, ints(material));
            colors = ints_select(
                these,
                pack_opaque(color_pixels(frame, &frame->surfaces.items[material], &stamp->fragments).rgb),
                colors);
            left &= (Mask)~these;
        }
        ints_store(tile->colors + stamp->place, colors);
    }
}

bool shade_tile(const Frame *frame, Tile *tile)
{
    /* With about a triangle to each pixel, storing its planes to share them saves nothing. */
    bool from_records = tile->drawn.count < TILE_PIXELS / 2;
    if (from_records && !write_records(frame, tile))
        return false;
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        Pending pending[TILE_WIDTH / STAMP_WIDTH];
        color_row(frame, tile, pending, interpolate_row(frame, tile, from_records, y, pending));
    }
    return true;
}
