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
    Offsets rows = offsets_of(levels * 4);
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

INLINE Rgbas sample_nearest(const Texture *texture, Floats u, Floats v, bool with_alpha)
{
    Levels level = level_at(texture, 0);
    Ints at = level.origin + to_ints(v * level.height) * level.stride + to_ints(u * level.width);
    return texel_bytes((Floats)ints_gather(texture->texels, at), with_alpha);
}

/* Blends the four texels whose centres surround (u, v): along each row, and then between the rows. */
INLINE Rgbas sample_bilinear(const Texture *texture, Levels level, Floats u, Floats v, bool with_alpha)
{
    /* Counted from the centre of the border texel, so that they are positive and truncating rounds down. */
    Floats x = u * level.width + 0.5f;
    Floats y = v * level.height + 0.5f;
    Ints column = to_ints(x);
    Ints row = to_ints(y);
    Ints first = level.origin + (row - 1) * level.stride + (column - 1);
    Offsets lower_at = offsets_of(first);
    Offsets upper_at = offsets_of(first + level.stride);
    Rows lower = rows_load((const float *)texture->texels, &lower_at);
    Rows upper = rows_load((const float *)texture->texels, &upper_at);
    Floats across = x - to_floats(column);
    return rgbas_lerp(rgbas_lerp(texel_bytes(lower.x, with_alpha), texel_bytes(lower.y, with_alpha), across),
                      rgbas_lerp(texel_bytes(upper.x, with_alpha), texel_bytes(upper.y, with_alpha), across),
                      y - to_floats(row));
}

/* The level at which the longer side of a pixel's footprint is one texel: log2 of that side's length. */
INLINE Floats mipmap_level(const Texture *texture, const Footprint *step)
{
    float width = texture->levels[0].width;
    float height = texture->levels[0].height;
    Floats across =
        step->du_dx * step->du_dx * (width * width) + step->dv_dx * step->dv_dx * (height * height);
    Floats down = step->du_dy * step->du_dy * (width * width) + step->dv_dy * step->dv_dy * (height * height);
    Floats squared = floats_max(floats_max(across, down), floats(1));
    if (mask_all(floats_equal(squared, floats(1))))
        return floats(0);
    return floats_clamp(0.5f * floats_log2(squared), 0, (float)(texture->level_count - 1));
}

/* Bilinear in the two nearest mipmap levels, and linear between them. */
INLINE Rgbas sample_trilinear(const Texture *texture, Floats u, Floats v, const Footprint *step,
                              bool with_alpha)
{
    Floats level = mipmap_level(texture, step);
    Ints finer = to_ints(level);
    Floats share = level - to_floats(finer);
    Rgbas fine = sample_bilinear(texture, levels_at(texture, finer), u, v, with_alpha);
    if (!mask_any(floats_less(floats(0), share)))
        return fine;
    Ints coarser = ints_min(finer + 1, ints(texture->level_count - 1));
    return rgbas_lerp(fine, sample_bilinear(texture, levels_at(texture, coarser), u, v, with_alpha), share);
}

INLINE Rgbas sample_filtered(const Texture *texture, Filter filter, Floats u, Floats v, const Footprint *step,
                             bool with_alpha)
{
    if (filter == FILTER_NEAREST)
        return texel_color(sample_nearest(texture, u, v, with_alpha), with_alpha);
    if (filter == FILTER_TRILINEAR)
        return texel_color(sample_trilinear(texture, u, v, step, with_alpha), with_alpha);
    return texel_color(sample_bilinear(texture, level_at(texture, 0), u, v, with_alpha), with_alpha);
}

/* Only trilinear filtering reads `step`. */
INLINE Rgbas sample_texture(const Texture *texture, Filter filter, Floats u, Floats v, const Footprint *step)
{
    /* Two calls, so that the compiler drops the alpha channel from the common one. */
    if (texture->layer == LAYER_OPAQUE)
        return sample_filtered(texture, filter, repeat(u), repeat(v), step, false);
    return sample_filtered(texture, filter, repeat(u), repeat(v), step, true);
}
