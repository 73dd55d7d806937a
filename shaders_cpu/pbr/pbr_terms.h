/* What the base of a physically based surface and the layers over it both work with. */
#pragma once

#include "shaders_cpu/common/light_visibility.h"

/* Linear radiance toward the eye: from the environment, the diffuse and specular terms of the lights, and
 * through glass. */
typedef struct PbrLight {
    Vec3s ambient, diffuse, specular, transmitted;
} PbrLight;

/* What the terms of one pixel share. */
typedef struct PbrView {
    Vec3s position, to_eye;
    Floats n_dot_v;
    Vec3s diffuse_color; /* the colour that is scattered, and not let through */
    Vec3s f0;            /* of the mix of metal and dielectric */
    Floats f90, alpha_squared, smith_divisor;
    const LightVisibility *visibility;
} PbrView;

/* One light at one pixel: the unit vectors L and H, and the intensity that its shadow leaves. */
typedef struct IncidentLight {
    Vec3s to_light, half, intensity;
} IncidentLight;

INLINE IncidentLight incident_light(const Lighting *lighting, const PbrView *view, int light)
{
    Vec3s to_light = vec3s_normalize(vec3s_sub(vec3s_all(lighting->lights[light].position), view->position));
    return (IncidentLight){
        to_light, vec3s_normalize(vec3s_add(to_light, view->to_eye)),
        vec3s_scale(vec3s_all(lighting->lights[light].color), view->visibility->direct[light])};
}
