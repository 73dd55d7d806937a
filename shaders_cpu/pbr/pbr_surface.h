/* What a physical material is at a point: its factors times its maps, in linear light. */
#pragma once

#include "shaders_cpu/common/surface.h"
#include "shaders_cpu/pbr/anisotropy.h"

typedef struct PbrPoint {
    Vec3s color, normal, emission;
    Floats alpha, metallic, roughness, occlusion;
    Vec3s metal_f0;
    Vec3s f0;   /* the dielectric's Fresnel reflectance straight on, */
    Floats f90; /* and at a grazing angle */
    Floats clearcoat, clearcoat_roughness;
    Vec3s clearcoat_normal;
    Vec3s sheen;
    Floats sheen_roughness, transmission;
    /* These are set only for a material that has them. */
    Floats thickness, iridescence, film_thickness;
    Grain grain;
} PbrPoint;

/* Sets each vector's `texels` of one map, by plans that may be another map's. Meanwhile those of the `next`
 * texture, if there is one, come from memory. */
OUTLINE void read_map(const Texture *texture, int kind, const TextureFetch plans[], int count,
                      const Texture *next, Rgbas (*restrict texels)[MAP_KINDS])
{
    for (int i = 0; i < count; i++) {
        if (next)
            prefetch_texels(next, &plans[i]);
        texels[i][kind] = texture->is_gamma2 ? fetch_texels(texture, &plans[i], true)
                                             : fetch_texels(texture, &plans[i], false);
    }
}

/* Maps with the same size and coordinates share a plan, and those with the same texture too are read once. */
OUTLINE void read_maps(const Surface *surface, Wave wave, Rgbas texels[][MAP_KINDS])
{
    for (unsigned left = surface->maps_read; left;) {
        int first = __builtin_ctz(left);
        unsigned alike = 0;
        for (unsigned kinds = left; kinds; kinds &= kinds - 1)
            alike |= (unsigned)(surface->plan_of[__builtin_ctz(kinds)] == first) << __builtin_ctz(kinds);
        left &= ~alike;
        TextureFetch plans[WAVE_VECTORS];
        for (int i = 0; i < wave.count; i++) {
            plan_fetch(surface->maps[first], &wave.fragments[i].at, wave.fragments[i].footprints, &plans[i]);
            prefetch_texels(surface->maps[first]->texture, &plans[i]);
        }
        while (alike) {
            int kind = __builtin_ctz(alike);
            alike &= alike - 1;
            read_map(surface->maps[kind]->texture, kind, plans, wave.count,
                     alike ? surface->maps[__builtin_ctz(alike)]->texture : NULL, texels);
        }
    }
}

/* Tangent-space normal mapping. The map's red runs along the tangent, its green along the bitangent, and its
 * blue along the normal. */
INLINE Vec3s apply_normal_map(const Varyings *at, Vec3s normal, Vec3s texel, float scale)
{
    Vec3s tangent = vec3s_normalize(vec3s_step(at->tangent, normal, -vec3s_dot(at->tangent, normal)));
    Floats green = (2 * texel.y - 1) *
                   floats_select(floats_less(at->handedness, floats(0)), floats(-scale), floats(scale));
    return vec3s_normalize(
        vec3s_step(vec3s_step(vec3s_scale(normal, 2 * texel.z - 1), tangent, (2 * texel.x - 1) * scale),
                   vec3s_cross(normal, tangent), green));
}

/* The map's red and green give a direction on the surface, which the material's own direction turns further.
 */
OUTLINE Grain grain_at(const Surface *surface, const Varyings *at, Vec3s normal,
                       const Rgbas texels[MAP_KINDS])
{
    Float2 turn = surface->physical.anisotropy_direction;
    Vec3s texel = surface->maps[MAP_ANISOTROPY] ? texels[surface->texel_of[MAP_ANISOTROPY]].rgb
                                                : (Vec3s){floats(1), floats(0.5f), floats(1)};
    Floats x = 2 * texel.x - 1;
    Floats y = 2 * texel.y - 1;
    Vec3s along = apply_normal_map(
        at, normal,
        (Vec3s){(turn.x * x - turn.y * y + 1) / 2, (turn.y * x + turn.x * y + 1) / 2, floats(0.5f)}, 1);
    /* A mesh with no texture coordinates has no tangents, and so no grain. */
    return (Grain){along, vec3s_cross(normal, along),
                   surface->physical.anisotropy * texel.z * vec3s_dot(along, along)};
}

/* White where the surface has no such map. */
#define TEXEL(kind) \
    (surface->maps[kind] ? texels[surface->texel_of[kind]] : (Rgbas){vec3s_grey(1), floats(1)})

INLINE void pbr_point(const Surface *surface, const Fragments *in, Vec3s normal,
                      const Rgbas texels[MAP_KINDS], PbrPoint *restrict out)
{
    const Physical *factors = &surface->physical;
    out->color = vec3s_mul(TEXEL(MAP_COLOR).rgb,
                           colors_corners(surface) ? in->at.color : vec3s_all(surface->linear_color));
    out->metal_f0 = out->color;
    out->alpha =
        surface->layer == LAYER_OPAQUE ? floats(1) : surface_alpha(surface, &in->at, TEXEL(MAP_COLOR).alpha);
    out->normal = surface->maps[MAP_NORMAL]
                      ? apply_normal_map(&in->at, normal, TEXEL(MAP_NORMAL).rgb, factors->normal_scale)
                      : normal;
    out->emission = vec3s_mul(vec3s_all(factors->emission), TEXEL(MAP_EMISSION).rgb);
    out->metallic = factors->metallic * TEXEL(MAP_METALLIC).rgb.z;
    out->roughness = factors->roughness * TEXEL(MAP_ROUGHNESS).rgb.y;
    out->occlusion = 1 + factors->occlusion_strength * (TEXEL(MAP_OCCLUSION).rgb.x - 1);
    out->transmission = factors->transmission * TEXEL(MAP_TRANSMISSION).rgb.x;

    Rgbas tint = TEXEL(MAP_SPECULAR_COLOR);
    float ratio = (factors->ior - 1) / (factors->ior + 1);
    out->f90 = factors->specular * TEXEL(MAP_SPECULAR).alpha;
    out->f0 = vec3s_scale(vec3s_saturate(vec3s_scale(vec3s_mul(vec3s_all(factors->specular_color), tint.rgb),
                                                     floats(factors->is_glossy ? 1 : ratio * ratio))),
                          out->f90);
    if (factors->is_glossy)
        out->roughness = 1 - (1 - factors->roughness) * tint.alpha;

    out->clearcoat = factors->clearcoat * TEXEL(MAP_CLEARCOAT).rgb.x;
    out->clearcoat_roughness = factors->clearcoat_roughness * TEXEL(MAP_CLEARCOAT_ROUGHNESS).rgb.y;
    out->clearcoat_normal = surface->maps[MAP_CLEARCOAT_NORMAL]
                                ? apply_normal_map(&in->at, normal, TEXEL(MAP_CLEARCOAT_NORMAL).rgb,
                                                   factors->clearcoat_normal_scale)
                                : normal;
    out->sheen = vec3s_mul(vec3s_all(factors->sheen_color), TEXEL(MAP_SHEEN_COLOR).rgb);
    out->sheen_roughness = factors->sheen_roughness * TEXEL(MAP_SHEEN_ROUGHNESS).alpha;
    if (surface->refracts)
        out->thickness = factors->thickness > 0
                             ? factors->thickness * TEXEL(MAP_THICKNESS).rgb.y * in->at.scale
                             : floats(0);
    if (factors->iridescence > 0) {
        out->iridescence = factors->iridescence * TEXEL(MAP_IRIDESCENCE).rgb.x;
        out->film_thickness =
            floats_lerp(floats(factors->film_thickness[0]), floats(factors->film_thickness[1]),
                        TEXEL(MAP_FILM_THICKNESS).rgb.y);
    }
    if (factors->anisotropy > 0)
        out->grain = grain_at(surface, &in->at, out->normal, texels);
}

#undef TEXEL

OUTLINE void pbr_points(const Surface *surface, Wave wave, const Vec3s normals[], PbrPoint *restrict points)
{
    Rgbas texels[WAVE_VECTORS][MAP_KINDS];
    read_maps(surface, wave, texels);
    for (int i = 0; i < wave.count; i++)
        pbr_point(surface, &wave.fragments[i], normals[i], texels[i], &points[i]);
}
