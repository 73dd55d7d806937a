/* A stamp is a vector of pixels, 4 wide and LANES / 4 high. A tile is stored as rows of 4 by 4 blocks, so
 * that a stamp is one piece of memory in every instruction set. Coordinates count from the tile's corner. */
#pragma once

#include "lanes/lanes.h"
#include "render/tiled/pass.h"

enum { STAMP_WIDTH = 4, STAMP_HEIGHT = LANES / STAMP_WIDTH };

/* For ints and Ints alike. */
#define TILE_PLACE(x, y) (((y) & ~3) * TILE_WIDTH + ((x) & ~3) * 4 + ((y)&3) * 4 + ((x)&3))

INLINE Ints stamp_columns(void)
{
    return lane_numbers() & 3;
}

INLINE Ints stamp_rows(void)
{
    return lane_numbers() >> 2;
}

/* The inverse of TILE_PLACE, within one plane. */
INLINE Ints place_columns(Ints places)
{
    return (places >> 2 & (TILE_WIDTH - 4)) | (places & 3);
}

INLINE Ints place_rows(Ints places)
{
    return ((Ints)((Uints)places / TILE_WIDTH) & ~3) | (places >> 2 & 3);
}

INLINE Ints load_stamp(const Image *colors, int x, int y)
{
    Offsets rows;
    for (uint32_t lane = 0; lane < LANES; lane++)
        rows.lane[lane] = lane / STAMP_WIDTH * (uint32_t)colors->stride;
    return (Ints)quads_load(colors->pixels + (ptrdiff_t)y * (ptrdiff_t)colors->stride + x, rows.lane,
                            sizeof *colors->pixels);
}

INLINE void store_stamp(const Image *colors, int x, int y, Ints value)
{
    quads_store((float *)image_row(colors, y) + x, colors->stride, (Floats)value);
}

/* What shows where there is no triangle. */
INLINE Ints background_at(const Frame *frame, const Tile *tile, int x, int y)
{
    return tile->has_backdrop ? load_stamp(&tile->colors, x, y) : ints((int32_t)frame->background);
}

INLINE void clear_stamp(Tile *tile, int place)
{
    floats_store(tile->inverse_depth + place, floats(INFINITELY_FAR));
    ints_store(tile->visibility_ids + place, ints(-1));
}

/* The triangle that an entry of `visible` stands for. */
INLINE uint32_t triangle_of(const Tile *tile, uint32_t visible)
{
    return visible & CLIPPED_FLAG ? tile->clipped_triangles.items[visible & ~CLIPPED_FLAG].triangle : visible;
}

INLINE bool wins_tie_at(const Frame *frame, const Tile *tile, int place, uint32_t visible)
{
    uint32_t id = tile->visibility_ids[place];
    return id != NO_INDEX &&
           frame_wins_tie(frame, triangle_of(tile, visible), triangle_of(tile, tile->visible.items[id]));
}

/* Which pixels of a stamp are nearer than what the tile holds. */
INLINE Mask depth_test(const Frame *frame, const Tile *tile, int place, Floats inverse_depth,
                       uint32_t visible)
{
    Floats held = floats_load(tile->inverse_depth + place);
    Mask nearer = floats_less(held, inverse_depth);
    Mask ties = floats_equal(held, inverse_depth);
    while (__builtin_expect(mask_any(ties), 0)) {
        int first = place + first_lane(mask_bits(ties));
        Mask same_id = ties & ints_equal(ints_load(tile->visibility_ids + place),
                                         ints((int32_t)tile->visibility_ids[first]));
        if (wins_tie_at(frame, tile, first, visible))
            nearer |= same_id;
        ties &= (Mask)~same_id;
    }
    return nearer;
}
