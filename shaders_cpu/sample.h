/* Texture look-ups. v = 0 is the bottom row, texel i has its centre at (i + 0.5) / size, coordinates repeat.
 */
#pragma once

#include "shaders_cpu/varyings.h"

/* A mipmap level for each lane. */
typedef struct Levels {
    Floats width, height;
    Ints stride, origin;
} Levels;

INLINE Levels levels_of_rows(Rows rows)
{
    return (Levels){rows.x, rows.y, (Ints)rows.z, (Ints)rows.w};
}

INLINE Levels level_at(const Texture *texture, int level)
{
    const TextureLevel *at = &texture->levels[level];
    return (Levels){floats(at->width), floats(at->height), ints((int32_t)at->stride),
                    ints((int32_t)at->origin)};
}

INLINE Levels levels_at(const Texture *texture, Ints levels)
{
    if (mask_all(ints_equal(levels, ints(levels[0]))))
        return level_at(texture, levels[0]);
    Offsets rows;
    offsets_set(&rows, levels * 4);
    return levels_of_rows(rows_load(&texture->levels[0].width, &rows));
}

/* Into 0..1, whatever comes in. */
INLINE Floats repeat(Floats coordinate)
{
    Floats tame = floats_clamp(coordinate, -0x1p21f, 0x1p21f);
    return tame - floats_floor(tame);
}

/* One byte of each texel, left where it is: texel_color() shifts it down in the same step that scales it. */
INLINE Rgbas texel_bytes(Floats texel, bool with_alpha)
{
    Ints bits = (Ints)texel;
    Floats alpha = with_alpha ? to_floats((Ints)((Uints)bits >> 24)) : floats(255);
    return (Rgbas){{to_floats(bits & 0xff0000), to_floats(bits & 0xff00), to_floats(bits & 0xff)}, alpha};
}

INLINE Rgbas texel_color(Rgbas bytes, bool with_alpha)
{
    /* Texels are stored multiplied by alpha, so that the colour of clear ones cannot bleed into the rest. */
    Floats scale = with_alpha ? 1 / floats_max(bytes.alpha, floats(1e-3f)) : floats(1.0f / 255);
    Vec3s rgb = {bytes.rgb.x * (scale / 0x10000), bytes.rgb.y * (scale / 0x100), bytes.rgb.z * scale};
    return (Rgbas){rgb, with_alpha ? bytes.alpha * (1.0f / 255) : floats(1)};
}

INLINE Rgbas rgbas_lerp(Rgbas a, Rgbas b, Floats share)
{
    return (Rgbas){{floats_lerp(a.rgb.x, b.rgb.x, share), floats_lerp(a.rgb.y, b.rgb.y, share),
                    floats_lerp(a.rgb.z, b.rgb.z, share)},
                   floats_lerp(a.alpha, b.alpha, share)};
}

/* Four texels in a square, and how far the point is from the lower left one's centre toward the others. */
typedef struct Taps {
    Offsets lower, upper;
    Floats across, up;
} Taps;

/* `x` and `y` are in texels from the centre of the border's corner: positive, so truncating rounds down. */
INLINE void place_taps(const Texture *texture, Levels level, Floats x, Floats y, Taps *taps)
{
    Ints column = to_ints(x);
    Ints row = to_ints(y);
    Ints upper = (level.origin - 1 + column) + row * level.stride;
    offsets_set(&taps->upper, upper);
    offsets_set(&taps->lower, upper - level.stride);
    taps->across = x - to_floats(column);
    taps->up = y - to_floats(row);
    for (int lane = 0; lane < LANES; lane += 4) {
        __builtin_prefetch(texture->texels + taps->lower.lane[lane]);
        __builtin_prefetch(texture->texels + taps->upper.lane[lane + 3]);
    }
}

/* The four texels whose centres surround (u, v). */
INLINE void bilinear_taps(const Texture *texture, Levels level, Floats u, Floats v, Taps *taps)
{
    place_taps(texture, level, u * level.width + 0.5f, v * level.height + 0.5f, taps);
}

/* Right on the centre of the texel that holds (u, v), where the other three count for nothing. */
INLINE void nearest_taps(const Texture *texture, Floats u, Floats v, Taps *taps)
{
    Levels level = level_at(texture, 0);
    Floats x = floats_min(to_floats(to_ints(u * level.width) + 1), level.width);
    Floats y = floats_min(to_floats(to_ints(v * level.height) + 1), level.height);
    place_taps(texture, level, x, y, taps);
}

/* Blends along each of the two rows, and then between them. */
INLINE Rgbas sample_bilinear(const Texture *texture, const Taps *taps, bool with_alpha)
{
    Rows lower = rows_load((const float *)texture->texels, &taps->lower);
    Rows upper = rows_load((const float *)texture->texels, &taps->upper);
    return rgbas_lerp(
        rgbas_lerp(texel_bytes(lower.x, with_alpha), texel_bytes(lower.y, with_alpha), taps->across),
        rgbas_lerp(texel_bytes(upper.x, with_alpha), texel_bytes(upper.y, with_alpha), taps->across),
        taps->up);
}

/* The level at which the longer side of a pixel's footprint is one texel: log2 of that side's length. */
INLINE Floats mipmap_level(const Texture *texture, const Footprint *step)
{
    float width = texture->levels[0].width;
    float height = texture->levels[0].height;
    Floats across =
        step->du_dx * step->du_dx * (width * width) + step->dv_dx * step->dv_dx * (height * height);
    Floats down = step->du_dy * step->du_dy * (width * width) + step->dv_dy * step->dv_dy * (height * height);
    return floats_clamp(0.5f * floats_rough_log2(floats_max(across, down)), 0,
                        (float)(texture->level_count - 1));
}

/* A look-up is planned first and read later, so that a renderer can have the texels on their way meanwhile.
 */
typedef struct LookUp {
    Taps fine, coarse;
    Floats coarse_share;
    bool has_coarse;
} LookUp;

/* Trilinear is bilinear in the two nearest mipmap levels, and linear between them. Only it reads `step`. */
INLINE void plan_look_up(const Texture *texture, Filter filter, Floats u, Floats v, const Footprint *step,
                         LookUp *plan)
{
    u = repeat(u);
    v = repeat(v);
    plan->has_coarse = false;
    if (filter == FILTER_NEAREST) {
        nearest_taps(texture, u, v, &plan->fine);
        return;
    }
    Floats level = filter == FILTER_TRILINEAR ? mipmap_level(texture, step) : floats(0);
    Ints finer = to_ints(level);
    bilinear_taps(texture, levels_at(texture, finer), u, v, &plan->fine);
    plan->coarse_share = level - to_floats(finer);
    plan->has_coarse = mask_any(floats_less(floats(0), plan->coarse_share));
    if (plan->has_coarse)
        bilinear_taps(texture, levels_at(texture, ints_min(finer + 1, ints(texture->level_count - 1))), u, v,
                      &plan->coarse);
}

INLINE Rgbas blend_levels(const Texture *texture, const LookUp *plan, bool with_alpha)
{
    Rgbas bytes = sample_bilinear(texture, &plan->fine, with_alpha);
    if (plan->has_coarse)
        bytes = rgbas_lerp(bytes, sample_bilinear(texture, &plan->coarse, with_alpha), plan->coarse_share);
    return texel_color(bytes, with_alpha);
}

INLINE Rgbas read_look_up(const Texture *texture, const LookUp *plan)
{
    /* Two calls, so that the compiler drops the alpha channel from the common one. */
    return texture->layer == LAYER_OPAQUE ? blend_levels(texture, plan, false)
                                          : blend_levels(texture, plan, true);
}

INLINE Rgbas sample_texture(const Texture *texture, Filter filter, Floats u, Floats v, const Footprint *step)
{
    LookUp plan;
    plan_look_up(texture, filter, u, v, step, &plan);
    return read_look_up(texture, &plan);
}
