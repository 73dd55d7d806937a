/* Phong shading (Phong 1975): the pixels interpolate normal, position and colour, and the light model runs at
 * each. */
#pragma once

#include "shaders_cpu/classic/light.h"

INLINE void phong_corners(const Lighting *lighting, Varyings corners[3])
{
    if (lighting->at_centroid)
        corners[0].centroid = corners[1].centroid = corners[2].centroid = lit_position(lighting, corners, 0);
}

INLINE Vec3s phong_position(const Lighting *lighting, const Varyings *at)
{
    return lighting->at_centroid ? at->centroid : at->position;
}

INLINE Vec3s shade_phong(const Lighting *lighting, const Surface *surface, const Varyings *at, Vec3s color)
{
    /* Interpolation shortens unit vectors. */
    Vec3s normal = vec3s_normalize(at->normal);
    return apply_light(color, light_point(lighting, surface, phong_position(lighting, at), normal, NULL));
}

OUTLINE Vec3s shade_phong_shadowed(const Lighting *lighting, const Surface *surface, const Varyings *at,
                                   Vec3s color)
{
    Vec3s normal = vec3s_normalize(at->normal);
    LightVisibility visibility;
    light_visibility_at(lighting, at->position, normal, !lighting->at_centroid, &visibility);
    return apply_light(color,
                       light_point(lighting, surface, phong_position(lighting, at), normal, &visibility));
}
