/* Gouraud shading: the light model runs at the three corners, and the pixels interpolate the colours. */
#pragma once

#include "shaders_cpu/light.h"

/* Leaves a corner's light for the pixels. With a texture the colour is known only there, so T and U travel
 * separately. */
INLINE void carry_light(const Surface *surface, Vec3s color, Lit lit, Varyings *corner)
{
    bool textured = surface->maps[MAP_COLOR];
    corner->tinted = textured ? vec3s_mul(color, lit.tinted) : vec3s_grey(0);
    corner->color = textured ? lit.untinted : apply_light(color, lit);
}

INLINE void gouraud_corners(const Lighting *lighting, const Surface *surface, Varyings corners[3])
{
    for (int i = 0; i < 3; i++) {
        Lit lit = light_point(lighting, surface, lit_position(lighting, corners, i), corners[i].normal);
        carry_light(surface, corners[i].color, lit, &corners[i]);
    }
}

INLINE Vec3s shade_gouraud(const Surface *surface, const Varyings *at, Vec3s texel)
{
    return surface->maps[MAP_COLOR] ? apply_light(texel, (Lit){at->tinted, at->color}) : at->color;
}
