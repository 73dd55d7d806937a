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

INLINE void shade_classic(const Lighting *lighting, const Surface *surface, Wave wave, Rgbas colors[])
{
    surface_texels(surface, MAP_COLOR, wave, colors);
    for (int i = 0; surface->layer != LAYER_OPAQUE && i < wave.count; i++)
        colors[i].alpha = surface_alpha(surface, &wave.fragments[i].at, colors[i].alpha);
    if (lighting->shading == SHADING_PHONG)
        shade_phong(lighting, surface, wave, colors);
    else if (lighting->is_shadowed)
        shade_gouraud_shadowed(lighting, surface, wave, colors);
    else
        for (int i = 0; i < wave.count; i++)
            colors[i].rgb = shade_gouraud(surface, &wave.fragments[i].at, colors[i].rgb);
    if (surface->glows)
        add_emission(surface, wave, colors);
}

/* Gives each pixel of a wave its colour, and its alpha if the surface is not opaque. */
INLINE void shade_fragments(const Lighting *lighting, const Surface *surface, Wave wave, Rgbas colors[])
{
    if (lighting->shading == SHADING_PBR)
        shade_pbr(lighting, surface, wave, colors);
    else
        shade_classic(lighting, surface, wave, colors);
    for (int i = 0; lighting->edges && i < wave.count; i++)
        colors[i].rgb = shade_edges(colors[i].rgb, wave.fragments[i].edge_distances);
}
