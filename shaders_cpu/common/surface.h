/* The first step of shading: what the material is at a point, before any light falls on it. */
#pragma once

#include "shaders_cpu/common/sample.h"

/* Whether the colour differs from corner to corner. */
INLINE bool colors_corners(const Surface *surface)
{
    return surface->vertex_colors || surface->corner_map;
}

INLINE void surface_corner(const Surface *surface, Varyings *corner)
{
    Vec3s own = vec3s_all(surface->color);
    corner->color = surface->vertex_colors
                        ? vec3s_select(floats_less(corner->alpha, floats(0)), own, corner->color)
                        : own;
    corner->alpha = surface->vertex_alpha ? floats_abs(corner->alpha) : floats(1);
    if (surface->corner_map) {
        Rgbas texel = sample_map(surface->corner_map, corner, NULL);
        corner->color = vec3s_mul(corner->color, texel.rgb);
        corner->alpha *= texel.alpha;
    }
}

/* Interpolation shortens unit vectors. */
INLINE void unit_normals(Wave wave, Vec3s *restrict normals)
{
    int i = 0;
    do
        normals[i] = vec3s_normalize(wave.fragments[i].at.normal);
    while (++i < wave.count);
}

/* White where the surface has no such map. */
OUTLINE void surface_texels(const Surface *surface, MapKind kind, Wave wave, Rgbas *restrict texels)
{
    const Sampler *sampler = surface->maps[kind];
    if (!sampler) {
        for (int i = 0; i < wave.count; i++)
            texels[i] = (Rgbas){vec3s_grey(1), floats(1)};
        return;
    }
    TextureFetch plans[WAVE_VECTORS];
    for (int i = 0; i < wave.count; i++) {
        plan_fetch(sampler, &wave.fragments[i].at, wave.fragments[i].footprints, &plans[i]);
        prefetch_texels(sampler->texture, &plans[i]);
    }
    for (int i = 0; i < wave.count; i++)
        texels[i] = fetch_texels(sampler->texture, &plans[i], false);
}

INLINE Vec3s surface_color(const Surface *surface, const Varyings *at, Vec3s texel)
{
    return vec3s_mul(texel, colors_corners(surface) ? at->color : vec3s_all(surface->color));
}

/* For a surface that is not opaque. */
INLINE Floats surface_alpha(const Surface *surface, const Varyings *at, Floats texel)
{
    return floats_clamp((colors_corners(surface) ? at->alpha * texel : texel) * surface->opacity, 0, 1);
}

OUTLINE void add_emission(const Surface *surface, Wave wave, Rgbas *restrict colors)
{
    Rgbas texels[WAVE_VECTORS];
    surface_texels(surface, MAP_EMISSION, wave, texels);
    for (int i = 0; i < wave.count; i++)
        colors[i].rgb =
            vec3s_saturate(vec3s_add(colors[i].rgb, vec3s_mul(vec3s_all(surface->emission), texels[i].rgb)));
}
