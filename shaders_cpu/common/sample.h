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

/* A texel's channels as floats. Red and green are not shifted down, and so are 65536 and 256 times too large:
 * texel_color() divides that out after filtering, in the multiplication that it needs anyway. */
INLINE Rgbas texel_bytes(Floats texel, Texels kind, bool is_gamma2)
{
    Ints bits = (Ints)bits_of(texel);
    Floats alpha = kind == TEXELS_RGB ? floats(255) : to_floats((Ints)((Uints)bits >> 24));
    Vec3s rgb = {to_floats(bits & 0xff0000), to_floats(bits & 0xff00), to_floats(bits & 0xff)};
    return (Rgbas){is_gamma2 ? vec3s_mul(rgb, rgb) : rgb, alpha};
}

INLINE Rgbas texel_color(Rgbas bytes, Texels kind, bool is_gamma2)
{
    float byte = is_gamma2 ? 0x1p-16f : 0x1p-8f;
    Floats scale =
        kind == TEXELS_PREMULTIPLIED ? 1 / floats_max(bytes.alpha, floats(1e-3f)) : floats(1.0f / 255);
    scale *= is_gamma2 ? 1.0f / 255 : 1;
    Vec3s rgb = {bytes.rgb.x * (scale * (byte * byte)), bytes.rgb.y * (scale * byte), bytes.rgb.z * scale};
    return (Rgbas){rgb, bytes.alpha * (1.0f / 255)};
}

INLINE Rgbas rgbas_lerp(Rgbas a, Rgbas b, Floats weight)
{
    return (Rgbas){vec3s_lerp(a.rgb, b.rgb, weight), floats_lerp(a.alpha, b.alpha, weight)};
}

/* Four texels in a square, and how far the point is from the lower left one's centre toward the others. */
typedef struct Taps {
    Offsets lower, upper;
    Floats across, up;
} Taps;

INLINE void prefetch_taps(const Texture *texture, const Taps *taps)
{
    for (int lane = 0; lane < LANES; lane += 4) {
        __builtin_prefetch(texture->texels + taps->lower.lane[lane]);
        __builtin_prefetch(texture->texels + taps->upper.lane[(lane + 3) % LANES]);
    }
}

/* `x` and `y` are in texels from the centre of the border's corner: positive, so truncating rounds down. */
INLINE void place_taps(Levels level, Floats x, Floats y, Taps *taps)
{
    Ints column = to_ints(x);
    Ints row = to_ints(y);
    Ints upper = (level.origin - 1 + column) + row * level.stride;
    offsets_set(&taps->upper, upper);
    offsets_set(&taps->lower, upper - level.stride);
    taps->across = x - to_floats(column);
    taps->up = y - to_floats(row);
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
INLINE void bilinear_taps(const Sampler *sampler, Levels level, Floats u, Floats v, Mask nearest, Taps *taps)
{
    place_taps(level, texel_place(u, level.width, sampler->map.wraps[0], nearest),
               texel_place(v, level.height, sampler->map.wraps[1], nearest), taps);
}

/* Blends along each of the two rows, and then between them. */
INLINE Rgbas sample_bilinear(const Texture *texture, const Taps *taps, Texels kind, bool is_gamma2)
{
    Rows lower = rows_load((const float *)texture->texels, &taps->lower);
    Rows upper = rows_load((const float *)texture->texels, &taps->upper);
    return rgbas_lerp(rgbas_lerp(texel_bytes(lower.x, kind, is_gamma2), texel_bytes(lower.y, kind, is_gamma2),
                                 taps->across),
                      rgbas_lerp(texel_bytes(upper.x, kind, is_gamma2), texel_bytes(upper.y, kind, is_gamma2),
                                 taps->across),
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
    Floats coarse_weight;
    bool has_coarse;
} TextureFetch;

/* Trilinear is bilinear in the two nearest mipmap levels, and linear between them. With no `footprints`, the
 * texture counts as magnified. */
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
    Ints finer = to_ints(level);
    bilinear_taps(sampler, levels_at(texture->levels, finer), u, v, nearest, &plan->fine);
#ifdef LANES_SCALAR
    plan->coarse = plan->fine; /* only to spare the compiler its doubts */
#endif
    plan->coarse_weight = level - to_floats(finer);
    plan->has_coarse = mask_any(floats_less(floats(0), plan->coarse_weight));
    if (plan->has_coarse)
        bilinear_taps(sampler,
                      levels_at(texture->levels, ints_min(finer + 1, ints(texture->level_count - 1))), u, v,
                      nearest, &plan->coarse);
}

INLINE Rgbas sample_trilinear(const Texture *texture, const TextureFetch *plan, Texels kind, bool is_gamma2)
{
    Rgbas bytes = sample_bilinear(texture, &plan->fine, kind, is_gamma2);
    if (plan->has_coarse)
        bytes =
            rgbas_lerp(bytes, sample_bilinear(texture, &plan->coarse, kind, is_gamma2), plan->coarse_weight);
    return texel_color(bytes, kind, is_gamma2);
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
