#include "render/glass.h"

#include "lanes/maths.h"

_Static_assert(LANES == 4, "a vector holds two layers, or the depths of one pixel");

bool glass_begin(Glass *glass, const View *view, size_t pixels, int samples)
{
    /* Faces in one plane keep the order of their triangles, or rounding would speckle them. */
    float least = (float)(view_pixel_size(view, ROW_Y) / 16);
    glass->scale = view->perspective ? 1.000001f + least : 1;
    glass->offset = view->perspective ? 0 : least;
    glass->samples = samples;
    glass->pixels.count = 0;
    size_t count = pixels * (size_t)samples;
    size_t clear = glass->is_clear ? glass->nearest.count : 0;
    glass->is_clear = glass->is_out_of_order = glass->is_overfull = false;
    glass->most_fragments = CLAMP(32 * pixels, 1 << 19, 1 << 24);
    if (count > clear && !(ARRAY_RESIZE(glass->blended, count) && ARRAY_RESIZE(glass->nearest, count)))
        return false;
    for (size_t i = clear; i < count; i++) {
        glass->blended.items[i] = (GlassLayer){0};
        glass->nearest.items[i] = INFINITELY_FAR;
    }
    return true;
}

bool glass_reserve(Glass *glass, size_t count)
{
    count += glass->pixels.count;
    return ARRAY_RESERVE(glass->pixels, count) && ARRAY_RESERVE(glass->layers, count) &&
           ARRAY_RESERVE(glass->depths, count * (size_t)glass->samples);
}

/* The "over" operator, layer + below (1 - alpha), on two samples. Those that are not `covered` stay. */
INLINE Uints over_two(const GlassLayer *layer, Mask covered, Uints below)
{
    Uints twice = {layer->red_green, layer->blue_alpha, layer->red_green, layer->blue_alpha};
    Uints hidden = halves_scaled(below, (uint16_t)MIN(2 * (layer->blue_alpha >> 16), UINT16_MAX));
    return below + ((twice & (Uints)covered) - (hidden & (Uints)covered));
}

INLINE void lay_over(const GlassLayer *layer, GlassLayer *below)
{
    Uints two = over_two(layer, mask_first(LANES), (Uints){below->red_green, below->blue_alpha});
    *below = (GlassLayer){two[0], two[1]};
}

INLINE bool blend_one_sample(const Glass *glass, size_t fragment)
{
    uint32_t pixel = glass->pixels.items[fragment];
    float depth = glass->depths.items[fragment];
    float *nearest = &glass->nearest.items[pixel];
    bool is_behind = depth * glass->scale + glass->offset < *nearest;
    *nearest = is_behind ? INFINITY : depth;
    lay_over(&glass->layers.items[fragment], &glass->blended.items[pixel]);
    return is_behind;
}

INLINE bool blend_four_samples(const Glass *glass, size_t fragment, size_t end)
{
    size_t first = 4 * (size_t)glass->pixels.items[fragment];
    size_t coming = 4 * (size_t)glass->pixels.items[MIN(fragment + 24, end - 1)];
    __builtin_prefetch(glass->nearest.items + coming, 1);
    __builtin_prefetch(glass->blended.items + coming, 1);
    Floats depths = floats_load(glass->depths.items + 4 * fragment);
    Floats nearest = floats_load(glass->nearest.items + first);
    Mask covered = floats_less(floats(INFINITELY_FAR), depths);
    Mask is_behind = covered & floats_less(depths * glass->scale + glass->offset, nearest);
    floats_store(glass->nearest.items + first,
                 floats_select(is_behind, floats(INFINITY), floats_select(covered, depths, nearest)));
    const GlassLayer *layer = &glass->layers.items[fragment];
    GlassLayer *below = &glass->blended.items[first];
    Uints low =
        over_two(layer, (Mask)interleave_low((Floats)covered, (Floats)covered), (Uints)ints_load(below));
    Uints high =
        over_two(layer, (Mask)interleave_high((Floats)covered, (Floats)covered), (Uints)ints_load(below + 2));
    ints_store(below, (Ints)low);
    ints_store(below + 2, (Ints)high);
    return mask_any(is_behind);
}

void glass_blend(Glass *glass, size_t count)
{
    const Glass own = *glass;
    bool any_behind = false;
    size_t end = own.pixels.count + count;
    for (size_t i = own.pixels.count; own.samples == 1 && i < end; i++)
        any_behind |= blend_one_sample(&own, i);
    for (size_t i = own.pixels.count; own.samples == 4 && i < end; i++)
        any_behind |= blend_four_samples(&own, i, end);
    glass->pixels.count += count;
    glass->is_out_of_order |= any_behind;
    glass->is_overfull |= glass->pixels.count > glass->most_fragments;
    if (glass->is_overfull)
        glass->pixels.count = 0;
}

bool glass_sort(Glass *glass)
{
    uint32_t shift = glass->samples == 4 ? 2 : 0;
    uint32_t samples = (uint32_t)glass->samples;
    size_t count = glass->is_out_of_order ? glass->pixels.count : 0;
    glass->order.count = glass->pixels.count = 0;
    glass->is_out_of_order = false;
    for (uint32_t fragment = 0; fragment < count; fragment++) {
        size_t first = (size_t)glass->pixels.items[fragment] << shift;
        if (samples == 1 && glass->nearest.items[first] != INFINITY)
            continue;
        unsigned marked = mask_bits(
            floats_equal(floats_load(glass->nearest.items + first), floats(INFINITY)) & mask_first(samples));
        for (; marked; marked &= marked - 1) {
            uint32_t sample = (uint32_t)first_lane(marked);
            uint32_t item = (fragment << shift) + sample;
            glass->blended.items[first + sample] = (GlassLayer){0};
            if (glass->depths.items[item] != INFINITELY_FAR &&
                !ARRAY_PUSH(glass->order, (Keyed){key_of_float(glass->depths.items[item]), item}))
                return false;
        }
    }
    if (!sort_by_key(&glass->order, &glass->spare, NULL))
        return false;
    for (size_t i = 0; i < glass->order.count; i++) {
        uint32_t item = glass->order.items[i].item;
        lay_over(&glass->layers.items[item >> shift],
                 &glass->blended
                      .items[((size_t)glass->pixels.items[item >> shift] << shift) + (item & (samples - 1))]);
    }
    return true;
}

void glass_free(Glass *glass)
{
    ARRAY_FREE(glass->blended);
    ARRAY_FREE(glass->nearest);
    ARRAY_FREE(glass->pixels);
    ARRAY_FREE(glass->layers);
    ARRAY_FREE(glass->depths);
    ARRAY_FREE(glass->order);
    ARRAY_FREE(glass->spare);
}
