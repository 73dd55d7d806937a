/* The two stages of shading, as both renderers call them: shade_corners() is the vertex shader, and
 * shade_fragments() the fragment shader. */
#pragma once

#include "shaders_cpu/classic/flat.h"
#include "shaders_cpu/classic/phong.h"
#include "shaders_cpu/common/edges.h"
#include "shaders_cpu/common/surface.h"
#include "shaders_cpu/pbr/pbr.h"

/* Runs once for each triangle. `winding` is 1 if its corners run counter-clockwise on the screen,
 * and else -1. */
INLINE void shade_corners(const Lighting *lighting, const Surface *surface, Floats winding,
                          Varyings corners[3])
{
    for (int i = 0; i < 3; i++)
        surface_corner(surface, &corners[i]);
    if (lighting->shading == SHADING_FLAT)
        flat_corners(lighting, surface, winding, corners);
    else if (lighting->shading == SHADING_GOURAUD)
        gouraud_corners(lighting, surface, corners);
    else
        phong_corners(lighting, corners);
    for (int i = 0; lighting->shading == SHADING_PBR && colors_corners(surface) && i < 3; i++)
        corners[i].color = linear_from_srgb(corners[i].color);
}

/* A step of its own, so that a renderer can do it for many pixels first. PBR reads all its maps together. */
INLINE Rgbas color_texel(const Lighting *lighting, const Surface *surface, const Fragments *in)
{
    return lighting->shading == SHADING_PBR ? (Rgbas){vec3s_grey(1), floats(1)}
                                            : surface_texel(surface, MAP_COLOR, in);
}

INLINE Rgbas shade_classic(const Lighting *lighting, const Surface *surface, const Fragments *in, Rgbas texel)
{
    const Varyings *at = &in->at;
    Rgbas out = {.alpha =
                     surface->layer == LAYER_OPAQUE ? floats(1) : surface_alpha(surface, at, texel.alpha)};
    if (lighting->shading != SHADING_PHONG)
        out.rgb = lighting->is_shadowed ? shade_gouraud_shadowed(lighting, surface, at, texel.rgb)
                                        : shade_gouraud(surface, at, texel.rgb);
    else if (lighting->is_shadowed)
        out.rgb = shade_phong_shadowed(lighting, surface, at, surface_color(surface, at, texel.rgb));
    else
        out.rgb = shade_phong(lighting, surface, at, surface_color(surface, at, texel.rgb));
    if (surface->glows)
        out.rgb = vec3s_saturate(vec3s_add(out.rgb, surface_emission(surface, in)));
    return out;
}

/* Runs once for each pixel. `texel` is from color_texel(). */
INLINE Rgbas shade_fragments(const Lighting *lighting, const Surface *surface, const Fragments *in,
                             Rgbas texel)
{
    Rgbas out = lighting->shading == SHADING_PBR ? shade_pbr(lighting, surface, in)
                                                 : shade_classic(lighting, surface, in, texel);
    if (lighting->edges)
        out.rgb = shade_edges(out.rgb, in->edge_distances);
    return out;
}
