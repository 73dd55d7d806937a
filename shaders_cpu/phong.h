/* Phong shading: the pixels interpolate normal, position and colour, and the light model runs at each. */
#pragma once

#include "shaders_cpu/light.h"

INLINE void phong_corners(const Lighting *lighting, Varyings corners[3])
{
    if (lighting->at_centroid)
        corners[0].position = corners[1].position = corners[2].position = lit_position(lighting, corners, 0);
}

INLINE Vec3s shade_phong(const Lighting *lighting, const Surface *surface, const Varyings *at, Vec3s color)
{
    /* Interpolation shortens unit vectors. */
    Vec3s normal = vec3s_normalize(at->normal);
    return apply_light(color, light_point(lighting, surface, at->position, normal));
}
