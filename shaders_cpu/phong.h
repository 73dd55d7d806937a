/* Phong shading: the pixels interpolate normal, position and colour, and the light model runs at each. */
#pragma once

#include "shaders_cpu/light.h"

INLINE void phong_corners(const Lighting *lighting, const Vertices *in, Varyings out[3])
{
    for (int i = 0; i < 3; i++) {
        out[i].normal = in->normal[i];
        out[i].position = lit_position(lighting, in, i);
        out[i].color = in->color[i];
    }
}

INLINE Vec3s shade_phong(const Lighting *lighting, const Surface *surface, const Varyings *at, Vec3s color)
{
    /* Interpolation shortens unit vectors. */
    Vec3s normal = vec3s_normalize(at->normal);
    return apply_light(color, light_point(lighting, surface, at->position, normal));
}
