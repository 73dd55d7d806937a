/* How a glTF's point and spot lights fade (KHR_lights_punctual). At a distance d, and an angle a from a
 * spot's axis:
 *
 *     intensity / d^2  *  clamp(1 - (d / range)^4)  *  clamp((cos a - cos outer) / (cos inner - cos outer))^2
 *
 * where clamp() keeps to 0..1. */
#pragma once

#include "lanes/vec3s.h"
#include "shaders_cpu/common/inputs.h"

INLINE Floats punctual_falloff(const PointLight *light, Vec3s position)
{
    const Falloff *falloff = &light->falloff;
    Vec3s from_light = vec3s_sub(position, vec3s_all(light->position));
    Floats distance_squared = vec3s_dot(from_light, from_light) + 1e-30f;
    Floats reach = floats_min(distance_squared * falloff->inverse_range_squared, floats(1));
    Floats cosine =
        vec3s_dot(from_light, vec3s_all(falloff->direction)) * floats_inverse_sqrt(distance_squared);
    Floats cone = floats_clamp(cosine * falloff->cone_scale + falloff->cone_offset, 0, 1);
    return floats_min(falloff->strength / distance_squared, floats(1e9f)) * (1 - reach * reach) * cone * cone;
}
