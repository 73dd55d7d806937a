/* The two halves of shading, as both renderers call them. */
#pragma once

#include "shaders_cpu/edges.h"
#include "shaders_cpu/flat.h"
#include "shaders_cpu/phong.h"
#include "shaders_cpu/surface.h"

/* The first half, once for each triangle. `winding` is 1 if its corners run counter-clockwise on the screen,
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
}

/* The second half, once for each pixel. `texel` is from the surface's colour map. */
INLINE Rgbas shade_fragments(const Lighting *lighting, const Surface *surface, const Fragments *in,
                             Rgbas texel)
{
    Rgbas out = {.alpha = surface->layer == LAYER_OPAQUE ? floats(1)
                                                         : surface_alpha(surface, &in->at, texel.alpha)};
    if (lighting->shading == SHADING_PHONG)
        out.rgb = shade_phong(lighting, surface, &in->at, surface_color(surface, &in->at, texel.rgb));
    else
        out.rgb = shade_gouraud(surface, &in->at, texel.rgb);
    if (surface->glows)
        out.rgb = vec3s_saturate(vec3s_add(out.rgb, surface_emission(surface, in)));
    if (lighting->edges)
        out.rgb = shade_edges(out.rgb, in->edge_distances);
    return out;
}
