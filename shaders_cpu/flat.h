/* Flat shading: the light model runs once a triangle, at its centroid, with its own normal. */
#pragma once

#include "shaders_cpu/textured.h"

/* All three corners get the one colour, so interpolating them, as Gouraud's pixels do, gives that colour. */
INLINE void shade_flat(const Lighting *lighting, const Surface *surface, const Vertices *in, Varyings out[3])
{
    Vec3s cross =
        vec3s_cross(vec3s_sub(in->position[1], in->position[0]), vec3s_sub(in->position[2], in->position[0]));
    /* The square of a very small or large area would not fit in a float. */
    Vec3s size = vec3s_abs(cross);
    Vec3s normal = vec3s_normalize(vec3s_scale(cross, in->side / (size.x + size.y + size.z + 1e-36f)));
    Lit lit = light_point(lighting, surface, vec3s_mean(in->position), normal);
    for (int i = 0; i < 3; i++)
        carry_light(lighting, surface, vec3s_mean(in->color), lit, &out[i]);
}
