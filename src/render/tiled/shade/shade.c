/* Deferred shading of a tile's visibility buffer: each pixel once, and only the triangles that won a pixel.
 */
#include "render/tiled/kernels.h"
#include "render/tiled/shade/pixels.h"
#include "render/tiled/stamps.h"
#include "shaders_cpu/common/pack.h"
#include "shaders_cpu/shader.h"

enum { AHEAD_ROWS = 8, AHEAD_STAMPS = 3, ROW_STAMPS = TILE_WIDTH / STAMP_WIDTH };

/* Stamps are taken a row at a time: all interpolated, then all textured, then all lit. Each loop is then
 * short enough for the CPU to overlap several of its rounds, which hides the long chains of dependent steps.
 */
typedef struct Pending {
    Fragments fragments;
    Vec3s texel;
    Ints materials;
    Mask covered;
    int x;
    const Surface *surface; /* if it has only one */
} Pending;

static Ints interpolate_afresh(const Frame *frame, const Tile *tile, Ints visibility_ids, Samples at,
                               Fragments *out)
{
    Prepared prepared;
    prepare_triangles(frame, tile, ints_gather(tile->visible.items, visibility_ids), &prepared);
    return interpolate(frame, (PlaneSource){FROM_LANES, .prepared = &prepared}, frame->varyings, at, out);
}

INLINE int interpolate_row(const Frame *frame, Tile *tile, const PlaneShading *shading, unsigned varyings,
                           int y, Pending *pending)
{
    const Image colors = shading->colors;
    Floats left = to_floats(stamp_columns() + tile->left) + (float)shading->offset.x / SUBPIXELS;
    Samples at = {.y = to_floats(stamp_rows() + (tile->top + y)) + (float)shading->offset.y / SUBPIXELS,
                  .size = shading->sample_size};
    int count = 0;
    for (int x = 0, place = shading->plane * SAMPLE_STRIDE + TILE_PLACE(0, y); x < colors.width;
         x += STAMP_WIDTH, place += 16) {
        /* The picture is too large for the cache, so the lines that are written next are asked for now. */
        int ahead = y + AHEAD_ROWS + x / STAMP_WIDTH % 4;
        if (x / STAMP_WIDTH % 4 < STAMP_HEIGHT && ahead < colors.height)
            __builtin_prefetch(image_row(&tile->colors, ahead) + (x | 15), 1);
        Ints visibility_ids = ints_load(tile->visibility_ids + place);
        Mask covered = ints_less(ints(-1), visibility_ids);
        if (!mask_any(covered)) {
            store_stamp(&colors, x, y, background_at(frame, tile, x, y));
            continue;
        }
        /* Empty lanes borrow a neighbour's triangle, and their results are thrown away. */
        if (!mask_all(covered))
            visibility_ids =
                ints_select(covered, visibility_ids,
                            ints((int32_t)tile->visibility_ids[place + first_lane(mask_bits(covered))]));
        if (shading->clears)
            clear_stamp(tile, place);
        Pending *stamp = &pending[count++];
        stamp->covered = covered;
        stamp->x = x;
        at.x = left + (float)x;
        stamp->materials = shading->from_stored_planes
                               ? interpolate_numbered(frame, tile->attribute_planes.items, visibility_ids,
                                                      varyings, at, &stamp->fragments)
                               : interpolate_afresh(frame, tile, visibility_ids, at, &stamp->fragments);
        Mask others = covered;
        stamp->surface = next_surface(frame, stamp->materials, &others, &covered);
        if (mask_any(others))
            stamp->surface = NULL;
    }
    return count;
}

/* All fetches are planned first, and read when their texels have come. */
static void texture_row(Pending *pending, int count)
{
    TextureFetch plans[ROW_STAMPS];
    for (int i = 0; i < count; i++) {
        const Sampler *sampler = pending[i].surface ? pending[i].surface->maps[MAP_COLOR] : NULL;
        if (sampler) {
            plan_fetch(sampler, &pending[i].fragments.at, pending[i].fragments.footprints, &plans[i]);
            prefetch_texels(sampler->texture, &plans[i]);
        }
    }
    for (int i = 0; i < count; i++) {
        const Sampler *sampler = pending[i].surface ? pending[i].surface->maps[MAP_COLOR] : NULL;
        pending[i].texel = sampler ? fetch_texels(sampler->texture, &plans[i], false).rgb : vec3s_grey(1);
    }
}

static bool is_textured_first(const Frame *frame)
{
    return frame->surfaces.needs.maps & 1u << MAP_COLOR && frame->lighting.shading != SHADING_PBR;
}

/* Physical materials have too many maps to plan a whole row, so they are planned a few stamps ahead. */
INLINE void plan_early(Pending *stamp, TextureFetch plans[MAP_KINDS])
{
    if (stamp->surface && stamp->surface->map_kinds) {
        plan_maps(stamp->surface, &stamp->fragments, plans, true);
        stamp->fragments.plans = plans;
    }
}

static void color_row(const Frame *frame, const Tile *tile, const PlaneShading *shading, int y,
                      Pending *pending, int count)
{
    bool textured = is_textured_first(frame);
    TextureFetch plans[AHEAD_STAMPS + 1][MAP_KINDS];
    int planned = frame->lighting.shading == SHADING_PBR ? 0 : count;
    for (int i = 0; i < count; i++) {
        for (; planned < MIN(i + AHEAD_STAMPS + 1, count); planned++)
            plan_early(&pending[planned], plans[planned % (AHEAD_STAMPS + 1)]);
        const Pending *stamp = &pending[i];
        Rgbas texel = {textured ? stamp->texel : vec3s_grey(1), floats(1)};
        Rgbas color = stamp->surface
                          ? shade_fragments(&frame->lighting, stamp->surface, &stamp->fragments, texel)
                          : color_fragments(frame, stamp->materials, stamp->covered, &stamp->fragments);
        Ints under = background_at(frame, tile, stamp->x, y);
        store_stamp(&shading->colors, stamp->x, y,
                    ints_select(stamp->covered, pack_opaque(color.rgb), under));
    }
}

void shade_plane(const Frame *frame, Tile *tile, const PlaneShading *shading)
{
    enum { NORMAL = SLOT_BITS(SLOT_NORMAL, 3), UV = SLOT_BITS(SLOT_UV, 2) };
    for (int y = 0; y < tile->height; y += STAMP_HEIGHT) {
        Pending pending[ROW_STAMPS];
        /* The commonest frames get loops of their own. */
        int count = frame->varyings == NORMAL ? interpolate_row(frame, tile, shading, NORMAL, y, pending)
                    : frame->varyings == (NORMAL | UV)
                        ? interpolate_row(frame, tile, shading, NORMAL | UV, y, pending)
                        : interpolate_row(frame, tile, shading, frame->varyings, y, pending);
        if (is_textured_first(frame))
            texture_row(pending, count);
        color_row(frame, tile, shading, y, pending, count);
    }
}
