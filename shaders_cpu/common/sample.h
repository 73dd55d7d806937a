/* Texture fetches: nearest, bilinear, and trilinear with mipmaps (Williams 1983). v = 0 is the bottom row,
 * and texel i has its centre at (i + 0.5) / size. */
#pragma once

#include "shaders_cpu/common/varyings.h"

/* A mipmap level for each lane. */
typedef struct Levels {
    Floats width, height;
    Ints stride, origin;
} Levels;

INLINE Levels levels_of_rows(Rows rows)
{
    return (Levels){rows.x, rows.y, (Ints)bits_of(rows.z), (Ints)bits_of(rows.w)};
}

INLINE Levels level_at(const TextureLevel *at)
{
    return (Levels){floats(at->width), floats(at->height), ints((int32_t)at->stride),
                    ints((int32_t)at->origin)};
}

INLINE Levels levels_at(const TextureLevel *table, Ints levels)
{
    if (mask_all(ints_equal(levels, ints(ints_first(levels)))))
        return level_at(table + ints_first(levels));
    Offsets rows;
    offsets_set(&rows, levels * 4);
    return levels_of_rows(rows_load(&table->width, &rows));
}

/* The result is from 0 to 1, even for a coordinate that is not finite. */
INLINE Floats wrap(Floats coordinate, Wrap how)
{
    if (how == WRAP_CLAMP)
        return floats_clamp(coordinate, 0, 1);
    Floats tame = floats_clamp(coordinate, -0x1p21f, 0x1p21f);
    return how == WRAP_REPEAT ? tame - floats_floor(tame)
                              : floats_abs(tame - 2 * floats_floor(tame / 2 + 0.5f));
}

/* Texels are blended in integers, as a GPU's are. The weights of one fetch add up to exactly this. */
enum { WHOLE_WEIGHT = 1 << 14 };

/* Four texels in a square: where its two rows start, in bytes, and the weights of its two columns. A column's
 * lower texel has its weight in the low 16 bits, and the upper one in the high. */
typedef struct Taps {
    Offsets lower, upper;
    Uints weights[2];
} Taps;

/* Neighbouring lanes mostly share their cache lines, so each asks for only one of its two rows. */
INLINE void prefetch_taps(const Texture *texture, const Taps *taps)
{
    for (int lane = 0; lane < LANES; lane++)
        __builtin_prefetch(texture->texels + (lane % 2 ? taps->upper.lane[lane] + sizeof(float[4]) - 1
                                                       : taps->lower.lane[lane]));
}

/* `upper` of a column's weight goes into the high half, and the rest into the low. */
INLINE Uints split_weight(Ints whole, Floats upper)
{
    return (Uints)(to_ints(upper) << 16 | (whole - to_ints(upper)));
}

/* `x` and `y` are in texels from the centre of the border's corner: positive, so truncating rounds down. The
 * point lies s texels right of the lower left texel's centre and t above it, so the four share `weight` as
 *
 *     (1 - s) t          s t
 *     (1 - s) (1 - t)    s (1 - t)
 */
INLINE void place_taps(Levels level, Texels kind, Floats x, Floats y, Ints weight, Taps *taps)
{
    Ints column = to_ints(x);
    Ints row = to_ints(y);
    Ints upper = level.origin + (column - 1) * texel_size(kind) + row * level.stride;
    offsets_set(&taps->upper, upper);
    offsets_set(&taps->lower, upper - level.stride);
    Floats right = to_floats(weight) * (x - to_floats(column));
    Floats t = y - to_floats(row);
    taps->weights[0] = split_weight(weight - to_ints(right), (to_floats(weight) - right) * t);
    taps->weights[1] = split_weight(to_ints(right), right * t);
}

/* The border holds the opposite side's texels, so only a map that repeats may reach into it. In `nearest`
 * lanes the place moves to the centre of its texel, where the other three count for nothing. */
INLINE Floats texel_place(Floats coordinate, Floats size, Wrap how, Mask nearest)
{
    Floats place = coordinate * size + 0.5f;
    if (how != WRAP_REPEAT)
        place = floats_min(floats_max(place, floats(1)), size);
    return mask_any(nearest)
               ? floats_select(nearest, floats_min(to_floats(to_ints(coordinate * size) + 1), size), place)
               : place;
}

/* The four texels whose centres surround (u, v). */
INLINE void bilinear_taps(const Sampler *sampler, Levels level, Floats u, Floats v, Mask nearest, Ints weight,
                          Taps *taps)
{
    place_taps(level, sampler->texture->kind, texel_place(u, level.width, sampler->map.wraps[0], nearest),
               texel_place(v, level.height, sampler->map.wraps[1], nearest), weight, taps);
}

/* One of the first eight bytes of both rows: the lower row's in the low half, and the upper's in the high. */
INLINE Uints byte_pair(Rows lower, Rows upper, int byte)
{
    Uints low = bits_of(byte < 4 ? lower.x : lower.y);
    Uints high = bits_of(byte < 4 ? upper.x : upper.y);
    Uints both = byte % 4 < 2 ? (low & 0xffff) | high << 16 : low >> 16 | (high & 0xffff0000);
    return both >> byte % 2 * 8 & 0xff00ff;
}

/* A square of up to 255 x 255 fits a signed half only if this is taken off it. */
enum { SQUARE_BIAS = 0x8000 };

/* Adds the four weighted texels to the sums of blue, green, red and alpha. With gamma 2, a colour's bytes are
 * squared first. */
INLINE void sample_bilinear(const Texture *texture, const Taps *taps, Texels kind, bool is_gamma2,
                            Ints sums[4])
{
    Rows lower = rows_load_by(texture->texels, &taps->lower, 1);
    Rows upper = rows_load_by(texture->texels, &taps->upper, 1);
#pragma GCC unroll 8
    for (int byte = 0; byte < 2 * texel_size(kind); byte++) {
        int channel = byte % texel_size(kind);
        Uints pair = byte_pair(lower, upper, byte);
        if (is_gamma2 && channel < 3)
            pair = halves_squared(pair) ^ SQUARE_BIAS * 0x10001u;
        sums[channel] += halves_dot(pair, taps->weights[byte / texel_size(kind)]);
    }
}

/* The level at which the longer side of a pixel's footprint is one texel: log2 of that side's length. */
INLINE Floats mipmap_level(const Texture *texture, const Footprint *step)
{
    float width = texture->levels[0].width;
    float height = texture->levels[0].height;
    Floats across =
        step->du_dx * step->du_dx * (width * width) + step->dv_dx * step->dv_dx * (height * height);
    Floats down = step->du_dy * step->du_dy * (width * width) + step->dv_dy * step->dv_dy * (height * height);
    return 0.5f * floats_rough_log2(floats_max(across, down));
}

/* A row of a map's matrix times (u, v, one): `one` is 1 for a place, and 0 for a step. */
INLINE Floats transform_uv(const float row[3], Floats u, Floats v, float one)
{
    return row[0] * u + row[1] * v + row[2] * one;
}

INLINE Floats footprint_level(const Sampler *sampler, Footprint step)
{
    const float(*rows)[3] = sampler->map.matrix;
    if (sampler->is_moved)
        step = (Footprint){transform_uv(rows[0], step.du_dx, step.dv_dx, 0),
                           transform_uv(rows[1], step.du_dx, step.dv_dx, 0),
                           transform_uv(rows[0], step.du_dy, step.dv_dy, 0),
                           transform_uv(rows[1], step.du_dy, step.dv_dy, 0)};
    return mipmap_level(sampler->texture, &step);
}

/* The texels that one fetch will read, in two mipmap levels. A fetch is planned first and read later, so that
 * a renderer can prefetch them in between. */
typedef struct TextureFetch {
    Taps fine, coarse;
    bool has_coarse;
} TextureFetch;

/* Trilinear is bilinear in the two nearest mipmap levels, and linear between them. `level` must be one that
 * the texture has. */
INLINE void trilinear_taps(const Sampler *sampler, Floats level, Floats u, Floats v, Mask nearest,
                           TextureFetch *plan)
{
    const Texture *texture = sampler->texture;
    Ints finer = to_ints(level);
    Ints coarse_weight = to_ints((level - to_floats(finer)) * (float)WHOLE_WEIGHT);
    bilinear_taps(sampler, levels_at(texture->levels, finer), u, v, nearest, WHOLE_WEIGHT - coarse_weight,
                  &plan->fine);
#ifdef LANES_SCALAR
    plan->coarse = plan->fine; /* only to spare the compiler its doubts */
#endif
    plan->has_coarse = !mask_all(ints_equal(coarse_weight, ints(0)));
    if (plan->has_coarse)
        bilinear_taps(sampler,
                      levels_at(texture->levels, ints_min(finer + 1, ints(texture->level_count - 1))), u, v,
                      nearest, coarse_weight, &plan->coarse);
}

/* With no `footprints`, the texture counts as magnified. */
INLINE void plan_fetch(const Sampler *sampler, const Varyings *at, const Footprint *footprints,
                       TextureFetch *plan)
{
    const Map *map = &sampler->map;
    const Texture *texture = sampler->texture;
    const Floats *uv = at->uv[map->uv_set];
    Floats u = wrap(sampler->is_moved ? transform_uv(map->matrix[0], uv[0], uv[1], 1) : uv[0], map->wraps[0]);
    Floats v = wrap(sampler->is_moved ? transform_uv(map->matrix[1], uv[0], uv[1], 1) : uv[1], map->wraps[1]);
    bool by_level = footprints && (map->has_mipmaps || map->magnified != map->minified);
    Floats level = by_level ? footprint_level(sampler, footprints[map->uv_set]) : floats(0);
    Mask nearest = ints_equal(ints_select(floats_less(floats(0), level), ints((int32_t)map->minified),
                                          ints((int32_t)map->magnified)),
                              ints(FILTER_NEAREST));
    level = floats_clamp(level, 0, map->has_mipmaps ? (float)(texture->level_count - 1) : 0);
    trilinear_taps(sampler, level, u, v, nearest, plan);
}

INLINE Rgbas sample_trilinear(const Texture *texture, const TextureFetch *plan, Texels kind, bool is_gamma2)
{
    Ints bias = ints(is_gamma2 ? SQUARE_BIAS * WHOLE_WEIGHT : 0);
    Ints sums[4] = {bias, bias, bias, ints(kind == TEXELS_RGB ? 255 * WHOLE_WEIGHT : 0)};
    sample_bilinear(texture, &plan->fine, kind, is_gamma2, sums);
    if (plan->has_coarse)
        sample_bilinear(texture, &plan->coarse, kind, is_gamma2, sums);
    const float to_unit = 1.0f / 255 / WHOLE_WEIGHT;
    Floats alpha = to_floats(sums[3]);
    Floats scale = kind == TEXELS_PREMULTIPLIED ? 1 / floats_max(alpha, floats(1)) : floats(to_unit);
    Vec3s rgb = {to_floats(sums[2]), to_floats(sums[1]), to_floats(sums[0])};
    return (Rgbas){vec3s_scale(rgb, is_gamma2 ? scale * (1.0f / 255) : scale), alpha * to_unit};
}

/* The plan may be another texture's of the same size. */
INLINE void prefetch_texels(const Texture *texture, const TextureFetch *plan)
{
    prefetch_taps(texture, &plan->fine);
    if (plan->has_coarse)
        prefetch_taps(texture, &plan->coarse);
}

/* `is_gamma2` is the texture's own member. It is a parameter so that it can be a constant where this is
 * inlined. */
INLINE Rgbas fetch_texels(const Texture *texture, const TextureFetch *plan, bool is_gamma2)
{
    /* A call for each kind, so that the compiler drops what that does not need. */
    switch (texture->kind) {
    case TEXELS_RGB:
        return sample_trilinear(texture, plan, TEXELS_RGB, is_gamma2);
    case TEXELS_PREMULTIPLIED:
        return sample_trilinear(texture, plan, TEXELS_PREMULTIPLIED, is_gamma2);
    default:
        return sample_trilinear(texture, plan, TEXELS_DATA, is_gamma2);
    }
}

OUTLINE Rgbas sample_map(const Sampler *sampler, const Varyings *at, const Footprint *footprints)
{
    TextureFetch plan;
    plan_fetch(sampler, at, footprints, &plan);
    return fetch_texels(sampler->texture, &plan, false);
}
