/* Deferred shading of a tile's visibility buffer: each pixel once, and only the triangles that won a pixel.
 *
 * No CPU can predict whether the next stamp is empty, lies within one triangle or has several. So a band of
 * stamps is first sorted into those three kinds, without a branch, and each kind then has a loop of its own.
 */
#include "render/tiled/kernels.h"
#include "render/tiled/shade/pixels.h"
#include "render/tiled/stamps.h"
#include "shaders_cpu/common/pack.h"

/* A band is low enough for the texels that it reads to stay in the cache. */
enum { BAND_ROWS = 16, ROW_STAMPS = TILE_WIDTH / STAMP_WIDTH };

typedef struct Listed {
    int x, y, place;
} Listed;

typedef struct StampList {
    Listed items[BAND_ROWS / STAMP_HEIGHT * ROW_STAMPS];
    int count;
} StampList;

/* `columns` has a bit for each stamp of the row that begins with `first`. */
INLINE void list_stamps(StampList *list, uint32_t columns, Listed first)
{
    int count = list->count;
    for (; columns; columns &= columns - 1) {
        int column = __builtin_ctz(columns);
        list->items[count++] = (Listed){column * STAMP_WIDTH, first.y, first.place + column * 16};
    }
    list->count = count;
}

/* Empty stamps are finished here. */
static void sort_row(const Frame *frame, Tile *tile, const PlaneShading *shading, int y, StampList *whole,
                     StampList *mixed)
{
    _Static_assert(ROW_STAMPS == 32, "a bit for each");
    const Image image = shading->colors;
    /* The picture is too large for the cache, so the lines that are written later are asked for now. */
    for (int row = y + BAND_ROWS; row < MIN(y + BAND_ROWS + STAMP_HEIGHT, image.height); row++)
        for (int x = 0; x < TILE_WIDTH; x += 16)
            __builtin_prefetch(image_row(&tile->colors, row) + x, 1);
    Listed first = {0, y, shading->plane * SAMPLE_STRIDE + TILE_PLACE(0, y)};
    uint32_t alike = 0;
    uint32_t empty = 0;
#pragma GCC unroll 32
    for (int column = ROW_STAMPS - 1; column >= 0; column--) {
        const uint32_t *ids = tile->visibility_ids + first.place + column * 16;
        alike = 2 * alike + mask_all(ints_equal(ints_load(ids), ints((int32_t)*ids)));
        empty = 2 * empty + (*ids == NO_INDEX);
    }
    uint32_t used = UINT32_MAX >> (ROW_STAMPS - (image.width + STAMP_WIDTH - 1) / STAMP_WIDTH);
    list_stamps(whole, used & alike & ~empty, first);
    list_stamps(mixed, used & ~alike, first);
    for (uint32_t columns = used & alike & empty; columns; columns &= columns - 1) {
        int x = __builtin_ctz(columns) * STAMP_WIDTH;
        store_stamp(&image, x, y, background_at(frame, tile, x, y));
    }
}

static Ints interpolate_afresh(const Frame *frame, const Tile *tile, Ints visibility_ids, Samples at,
                               Fragments *out)
{
    Prepared prepared;
    prepare_triangles(frame, tile, ints_gather(tile->visible.items, visibility_ids), &prepared);
    return interpolate(frame, (PlaneSource){FROM_LANES, .prepared = &prepared}, frame->varyings, at, out);
}

/* Returns each lane's material. */
INLINE Ints interpolate_stamp(const Frame *frame, const Tile *tile, const uint32_t *ids, PlaneKind kind,
                              unsigned varyings, Samples at, Fragments *out)
{
    const float *planes = tile->attribute_planes.items;
    if (kind == FROM_ONE_STORED)
        return interpolate_one(frame, planes, *ids, varyings, at, out);
    /* Empty lanes borrow a neighbour's triangle, and their results are thrown away. */
    Ints numbers = ints_load(ids);
    Mask covered = ints_less(ints(-1), numbers);
    if (!mask_all(covered))
        numbers = ints_select(covered, numbers, ints((int32_t)ids[first_lane(mask_bits(covered))]));
    return kind == FROM_STORED ? interpolate_each(frame, planes, numbers, varyings, at, out)
                               : interpolate_afresh(frame, tile, numbers, at, out);
}

INLINE void shade_wave(const Frame *frame, Tile *tile, const PlaneShading *shading, const Listed *stamps,
                       int count, PlaneKind kind, unsigned varyings)
{
    const PlaneShading own = *shading;
    Fragments fragments[WAVE_VECTORS];
    Ints materials[WAVE_VECTORS];
    Rgbas colors[WAVE_VECTORS];
    Floats left = to_floats(stamp_columns() + tile->left) + (float)own.offset.x / SUBPIXELS;
    Floats top = to_floats(stamp_rows() + tile->top) + (float)own.offset.y / SUBPIXELS;
    for (int i = 0; i < count; i++) {
        if (own.clears)
            __builtin_prefetch(tile->inverse_depth + stamps[i].place, 1);
        Samples at = {left + (float)stamps[i].x, top + (float)stamps[i].y, own.sample_size};
        materials[i] = interpolate_stamp(frame, tile, tile->visibility_ids + stamps[i].place, kind, varyings,
                                         at, &fragments[i]);
    }
    color_fragments(frame, (Wave){fragments, count}, materials, colors);
    for (int i = 0; i < count; i++) {
        Listed stamp = stamps[i];
        Ints pixels = pack_opaque(colors[i].rgb);
        Mask empty = ints_less(ints_load(tile->visibility_ids + stamp.place), ints(0));
        if (kind != FROM_ONE_STORED && mask_any(empty))
            pixels = ints_select(empty, background_at(frame, tile, stamp.x, stamp.y), pixels);
        store_stamp(&own.colors, stamp.x, stamp.y, pixels);
        if (own.clears)
            clear_stamp(tile, stamp.place);
    }
}

INLINE void shade_list(const Frame *frame, Tile *tile, const PlaneShading *shading, const StampList *list,
                       PlaneKind kind)
{
    enum { NORMAL = SLOT_BITS(SLOT_NORMAL, 3), UV = SLOT_BITS(SLOT_UV, 2) };
    for (int first = 0; first < list->count; first += WAVE_VECTORS) {
        int count = MIN(list->count - first, WAVE_VECTORS);
        /* The commonest frames get loops of their own. */
        if (kind != FROM_LANES && frame->varyings == NORMAL)
            shade_wave(frame, tile, shading, list->items + first, count, kind, NORMAL);
        else if (kind != FROM_LANES && frame->varyings == (NORMAL | UV))
            shade_wave(frame, tile, shading, list->items + first, count, kind, NORMAL | UV);
        else
            shade_wave(frame, tile, shading, list->items + first, count, kind, frame->varyings);
    }
}

void shade_plane(const Frame *frame, Tile *tile, const PlaneShading *shading)
{
    for (int top = 0; top < tile->height; top += BAND_ROWS) {
        StampList whole;
        StampList mixed;
        whole.count = mixed.count = 0;
        for (int y = top; y < MIN(top + BAND_ROWS, tile->height); y += STAMP_HEIGHT)
            sort_row(frame, tile, shading, y, &whole, shading->from_stored_planes ? &mixed : &whole);
        if (shading->from_stored_planes) {
            shade_list(frame, tile, shading, &whole, FROM_ONE_STORED);
            shade_list(frame, tile, shading, &mixed, FROM_STORED);
        } else {
            shade_list(frame, tile, shading, &whole, FROM_LANES);
        }
    }
}
