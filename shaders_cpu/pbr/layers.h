/* The layers that may lie over a surface's base: sheen, as on velvet, and a clear coat, as on lacquer. */
#pragma once

#include "shaders_cpu/pbr/brdf.h"
#include "shaders_cpu/pbr/ibl.h"
#include "shaders_cpu/pbr/pbr_surface.h"
#include "shaders_cpu/pbr/pbr_terms.h"

/* A layer reflects the fraction `taken` of the light, lets the rest through, and adds its own two terms. */
INLINE void cover_with_layer(PbrLight *light, Floats taken, Vec3s ambient, Vec3s specular)
{
    *light = (PbrLight){
        vec3s_step(ambient, light->ambient, 1 - taken), vec3s_scale(light->diffuse, 1 - taken),
        vec3s_step(specular, light->specular, 1 - taken), vec3s_scale(light->transmitted, 1 - taken)};
}

OUTLINE void add_sheen(const Lighting *lighting, const PbrPoint *point, const PbrView *view, PbrLight *light)
{
    Vec3s sum = vec3s_grey(0);
    for (int i = 0; i < lighting->light_count; i++) {
        IncidentLight incident = incident_light(lighting, view, i);
        Floats n_dot_l = floats_max(vec3s_dot(point->normal, incident.to_light), floats(0));
        sum = vec3s_step(sum, incident.intensity,
                         n_dot_l * charlie_sheen_lobe(point->sheen_roughness,
                                                      vec3s_dot(point->normal, incident.half), n_dot_l,
                                                      view->n_dot_v));
    }
    Vec3s reflectance = vec3s_scale(point->sheen, charlie_dfg(point->sheen_roughness, view->n_dot_v));
    cover_with_layer(
        light, vec3s_largest(reflectance),
        vec3s_mul(reflectance, diffuse_irradiance(lighting, octahedral_encode(lighting, point->normal))),
        vec3s_mul(point->sheen, sum));
}

OUTLINE void add_clearcoat(const Lighting *lighting, const PbrPoint *point, const PbrView *view,
                           PbrLight *light)
{
    Vec3s normal = point->clearcoat_normal;
    Floats n_dot_v = floats_clamp(floats_abs(vec3s_dot(normal, view->to_eye)), 0, 1);
    Floats alpha_squared = alpha_squared_of(point->clearcoat_roughness);
    Vec3s sum = vec3s_grey(0);
    for (int i = 0; i < lighting->light_count; i++) {
        IncidentLight incident = incident_light(lighting, view, i);
        Floats n_dot_l = floats_max(vec3s_dot(normal, incident.to_light), floats(0));
        sum = vec3s_step(sum, incident.intensity,
                         n_dot_l * ggx_smith_lobe(alpha_squared, vec3s_dot(normal, incident.half), n_dot_l,
                                                  smith_divisor(alpha_squared, n_dot_v)));
    }
    Floats reflectance = point->clearcoat * (0.04f + 0.96f * schlick_fresnel_weight(n_dot_v));
    cover_with_layer(
        light, reflectance,
        vec3s_scale(
            prefiltered_radiance(lighting,
                                 octahedral_encode(lighting, dominant_direction(view->to_eye, normal,
                                                                                point->clearcoat_roughness)),
                                 point->clearcoat_roughness),
            reflectance),
        vec3s_scale(sum, reflectance));
}
