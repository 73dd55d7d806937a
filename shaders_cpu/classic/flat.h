/* Flat shading: the light model runs once a triangle, at its centroid, with its own normal. */
#pragma once

#include "shaders_cpu/classic/gouraud.h"

/* All three corners get the one colour, so interpolating them, as Gouraud's pixels do, gives that colour. */
INLINE void flat_corners(const Lighting *lighting, const Surface *surface, Floats winding,
                         Varyings corners[3])
{
    Vec3s cross = vec3s_cross(vec3s_sub(corners[1].position, corners[0].position),
                              vec3s_sub(corners[2].position, corners[0].position));
    /* The square of a very small or large area would not fit in a float. */
    Vec3s size = vec3s_abs(cross);
    Vec3s normal = vec3s_normalize(vec3s_scale(cross, winding / (size.x + size.y + size.z + 1e-36f)));
    Vec3s centroid = vec3s_mean(corners[0].position, corners[1].position, corners[2].position);
    Vec3s color = vec3s_mean(corners[0].color, corners[1].color, corners[2].color);
    Lit lit = light_point(lighting, surface, centroid, normal, NULL);
    for (int i = 0; i < 3; i++) {
        corners[i].normal = normal;
        carry_light(lighting, surface, color, lit, &corners[i]);
    }
}
