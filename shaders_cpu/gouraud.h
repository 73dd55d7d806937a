/* Gouraud shading: the light model runs at the three corners, and the pixels interpolate the colours. */
#pragma once

#include "shaders_cpu/textured.h"

INLINE void gouraud_corners(const Lighting *lighting, const Surface *surface, const Vertices *in,
                            Varyings out[3])
{
    for (int i = 0; i < 3; i++) {
        Lit lit = light_point(lighting, surface, lit_position(lighting, in, i), in->normal[i]);
        carry_light(lighting, surface, in->color[i], lit, &out[i]);
    }
}

INLINE Vec3s shade_gouraud(const Varyings *at)
{
    return at->color;
}
