/* Cut-out and blended triangles. Their colour decides what they hide, so they are shaded as they are filled.
 */
#include "render/tiled/coverage.h"
#include "render/tiled/kernels.h"
#include "render/tiled/pixels.h"

typedef struct Painting {
    const Frame *frame;
    Tile *tile;
    const ScreenTriangle *piece;
    bool is_prepared, hides;
    Prepared prepared;
} Painting;

INLINE void paint_stamp(void *context, const Stamp *stamp)
{
    Painting *painting = context;
    const Frame *frame = painting->frame;
    Tile *tile = painting->tile;
    uint32_t triangle = painting->piece->triangle;
    Mask nearer = depth_test(frame, tile, stamp->place, stamp->covered, stamp->inverse_depth, triangle);
    if (!mask_any(nearer))
        return;
    if (!painting->is_prepared)
        prepare_piece(frame, painting->piece, &painting->prepared);
    painting->is_prepared = true;
    Fragments fragments;
    interpolate(frame, planes_in_lanes(&painting->prepared), frame->varying_count, stamp->x, stamp->y,
                &fragments);
    int x = (int)stamp->x[0] - tile->left;
    int y = (int)stamp->y[0] - tile->top;
    Ints colors = load_colors(tile, x, y);
    Mask hiding = paint_pixels(frame, frame_surface(frame, triangle), &fragments, nearer, &colors);
    store_colors(&tile->colors, x, y, colors);
    take_pixels(tile, stamp->place, hiding, stamp->inverse_depth, ints((int32_t)tile->drawn.count));
    painting->hides |= mask_any(hiding);
}

bool draw_layered(const Frame *frame, Tile *tile, uint32_t triangle)
{
    if (!ARRAY_RESERVE(tile->drawn, tile->drawn.count + 1))
        return false;
    tile->drawn.items[tile->drawn.count] = triangle;
    Painting painting;
    painting.frame = frame;
    painting.tile = tile;
    painting.hides = false;
    ScreenTriangle pieces[MAX_CLIPPED];
    for (int i = 0, count = triangle_pieces(frame, triangle, pieces); i < count; i++) {
        SetUp setup;
        painting.piece = &pieces[i];
        painting.is_prepared = false;
        if (set_up_piece(frame, tile, &pieces[i], &setup))
            visit_stamps(tile, &setup, 0, paint_stamp, &painting);
    }
    tile->drawn.count += painting.hides;
    return true;
}
