/* Anisotropy (KHR_materials_anisotropy): brushed metal, which is rougher along one direction T of its surface
 * than across it, along B. GGX then has two alphas (Burley 2012), and so has its visibility term (Heitz
 * 2014). */
#pragma once

#include "shaders_cpu/pbr/brdf.h"

typedef struct Grain {
    Vec3s along, across; /* T and B */
    Floats strength;
} Grain;

/* pi D V, with alpha_B = roughness^2, alpha_T = that raised toward 1 by strength^2, and
 *
 *     D = 1 / (pi alpha_T alpha_B ((T.H / alpha_T)^2 + (B.H / alpha_B)^2 + (N.H)^2)^2)
 *     V = 1 / (2 (N.L |V stretched| + N.V |L stretched|))
 *
 * where a stretched vector has its T part times alpha_T, and its B part times alpha_B. */
OUTLINE Floats anisotropic_ggx_lobe(const Grain *grain, Floats roughness, Vec3s normal, Vec3s to_eye,
                                    Vec3s to_light, Vec3s half)
{
    Floats alpha_b = floats_max(roughness * roughness, floats(0.002f));
    Floats alpha_t = floats_lerp(alpha_b, floats(1), grain->strength * grain->strength);
    Vec3s h = {vec3s_dot(grain->along, half) / alpha_t, vec3s_dot(grain->across, half) / alpha_b,
               vec3s_dot(normal, half)};
    Vec3s v = {vec3s_dot(grain->along, to_eye) * alpha_t, vec3s_dot(grain->across, to_eye) * alpha_b,
               floats_abs(vec3s_dot(normal, to_eye))};
    Vec3s l = {vec3s_dot(grain->along, to_light) * alpha_t, vec3s_dot(grain->across, to_light) * alpha_b,
               floats_abs(vec3s_dot(normal, to_light))};
    Floats root = vec3s_dot(h, h);
    return 0.5f / (alpha_t * alpha_b * root * root *
                       (l.z * floats_sqrt(vec3s_dot(v, v)) + v.z * floats_sqrt(vec3s_dot(l, l))) +
                   1e-12f);
}

/* The environment's maps are blurred evenly. To smear its reflection, they are read with a normal that is
 * bent as that of a cylinder along B would be, toward the eye. */
INLINE Vec3s anisotropic_bent_normal(const Grain *grain, Floats roughness, Vec3s normal, Vec3s to_eye)
{
    Vec3s of_cylinder = vec3s_cross(vec3s_cross(grain->across, to_eye), grain->across);
    Floats unbent = 1 - grain->strength * (1 - roughness);
    return vec3s_normalize(vec3s_lerp(of_cylinder, normal, unbent * unbent * unbent * unbent));
}
