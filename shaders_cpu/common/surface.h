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

/* White where the surface has no such map. */
INLINE Rgbas surface_texel(const Surface *surface, MapKind kind, const Fragments *in)
{
    return surface->maps[kind] ? sample_map(surface->maps[kind], &in->at, in->footprints)
                               : (Rgbas){vec3s_grey(1), floats(1)};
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

INLINE Vec3s surface_emission(const Surface *surface, const Fragments *in)
{
    return vec3s_mul(vec3s_all(surface->emission), surface_texel(surface, MAP_EMISSION, in).rgb);
}
