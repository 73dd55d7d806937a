/* Physically based rendering (PBR): glTF 2.0's metallic-roughness model, at each pixel. The base of a surface
 * is a mix of a metal and a dielectric, which is a diffuse colour under a specular layer. Sheen may lie over
 * the base, and a clear coat over both. */
#pragma once

#include "shaders_cpu/classic/phong.h"
#include "shaders_cpu/common/srgb.h"
#include "shaders_cpu/pbr/brdf.h"
#include "shaders_cpu/pbr/ibl.h"
#include "shaders_cpu/pbr/iridescence.h"
#include "shaders_cpu/pbr/layers.h"
#include "shaders_cpu/pbr/pbr_surface.h"
#include "shaders_cpu/pbr/pbr_terms.h"
#include "shaders_cpu/pbr/tone.h"
#include "shaders_cpu/pbr/transmission.h"

/* Of the light behind the glass, the fraction that its specular layer does not reflect comes through, in the
 * glass's colour. */
OUTLINE Vec3s light_through(const Lighting *lighting, const Surface *surface, const PbrPoint *point,
                            const PbrView *view, Vec3s reflectance)
{
    const Physical *physical = &surface->physical;
    Floats roughness = transmitted_roughness(point->roughness, physical->ior);
    Vec3s direction = refract_into(view->to_eye, point->normal, physical->ior);
    Vec3s behind =
        backlight_at(lighting, vec3s_step(view->position, direction, point->thickness), direction, roughness);
    /* The rig is not part of the scene, so it would be wrong to see it. */
    for (int i = 0; !lighting->lights_are_soft && i < lighting->light_count; i++) {
        IncidentLight incident = incident_light(lighting, view, i);
        behind = vec3s_step(
            behind, incident.intensity,
            transmitted_lobe(roughness, point->normal, view->to_eye, view->n_dot_v, incident.to_light));
    }
    Vec3s tint = vec3s_mul(
        point->color, beer_lambert(physical->absorption, point->thickness * lighting->backlight->file_units));
    return vec3s_scale(vec3s_mul(behind, vec3s_mul(tint, vec3s_sub(vec3s_grey(1), reflectance))),
                       point->transmission * (1 - point->metallic));
}

/* Each light adds pi BRDF I N.L, with F = f0 + (f90 - f0) (1 - V.H)^5 and
 *
 *     metal      = F(base colour) D V
 *     dielectric = (1 - F(0.04)) base colour / pi + F(0.04) D V
 */
INLINE void add_direct_light(const Surface *surface, const PbrPoint *point, const PbrView *view,
                             const IncidentLight *incident, PbrLight *light)
{
    Floats n_dot_l = floats_max(vec3s_dot(point->normal, incident->to_light), floats(0));
    if (!mask_any(floats_less(floats(0), n_dot_l)))
        return;
    Floats weight = schlick_fresnel_weight(vec3s_dot(view->to_eye, incident->half));
    Floats lobe = surface->physical.anisotropy > 0
                      ? anisotropic_ggx_lobe(&point->grain, point->roughness, point->normal, view->to_eye,
                                             incident->to_light, incident->half)
                      : ggx_smith_lobe(view->alpha_squared, vec3s_dot(point->normal, incident->half), n_dot_l,
                                       view->smith_divisor);
    light->diffuse = vec3s_step(light->diffuse, incident->intensity,
                                n_dot_l * (1 - floats_lerp(vec3s_largest(point->f0), point->f90, weight)));
    light->specular = vec3s_step(
        light->specular, vec3s_mul(incident->intensity, vec3s_lerp(view->f0, vec3s_same(view->f90), weight)),
        n_dot_l * lobe);
}

/* Image-based light. The diffuse colour gets what the dielectric's specular layer does not reflect. */
INLINE void add_ambient_light(const Lighting *lighting, const Surface *surface, const PbrPoint *point,
                              const PbrView *view, Vec3s radiance, Vec3s irradiance, PbrLight *light)
{
    Dfg dfg = ggx_dfg(point->roughness, view->n_dot_v);
    Vec3s dielectric_reflectance = multiple_scattering_reflectance(dfg, point->f0, point->f90);
    Vec3s reflectance = dielectric_reflectance;
    if (mask_any(floats_less(floats(0), point->metallic)))
        reflectance =
            vec3s_lerp(dielectric_reflectance,
                       multiple_scattering_reflectance(dfg, point->metal_f0, floats(1)), point->metallic);
    light->ambient = vec3s_step(vec3s_mul(reflectance, radiance), vec3s_mul(view->diffuse_color, irradiance),
                                1 - vec3s_largest(dielectric_reflectance));
    if (surface->refracts)
        light->transmitted = light_through(lighting, surface, point, view, dielectric_reflectance);
}

INLINE Vec3s reflected_direction(const Surface *surface, const PbrPoint *point, const PbrView *view)
{
    Vec3s bent = surface->physical.anisotropy > 0
                     ? anisotropic_bent_normal(&point->grain, point->roughness, point->normal, view->to_eye)
                     : point->normal;
    return dominant_direction(view->to_eye, bent, point->roughness);
}

INLINE void light_base(const Lighting *lighting, const Surface *surface, const PbrPoint points[],
                       const PbrView views[], int count, PbrLight lights[])
{
    for (int i = 0; i < count; i++)
        lights[i] = (PbrLight){vec3s_grey(0), vec3s_grey(0), vec3s_grey(0), vec3s_grey(0)};
    for (int light = 0; light < lighting->light_count; light++) {
        IncidentLight incident[WAVE_VECTORS];
        for (int i = 0; i < count; i++)
            incident[i] = incident_light(lighting, &views[i], light);
        for (int i = 0; i < count; i++)
            add_direct_light(surface, &points[i], &views[i], &incident[i], &lights[i]);
    }
    Vec3s reflected[WAVE_VECTORS];
    Vec3s radiance[WAVE_VECTORS];
    Vec3s irradiance[WAVE_VECTORS];
    OctahedralUv places[WAVE_VECTORS][2];
    for (int i = 0; i < count; i++) {
        reflected[i] = reflected_direction(surface, &points[i], &views[i]);
        places[i][0] = octahedral_encode(lighting, reflected[i]);
        places[i][1] = octahedral_encode(lighting, points[i].normal);
    }
    for (int i = 0; i < count; i++)
        radiance[i] = prefiltered_radiance(lighting, places[i][0], points[i].roughness);
    for (int i = 0; i < count; i++)
        irradiance[i] = diffuse_irradiance(lighting, places[i][1]);
    for (int i = 0; lighting->sun.shadow && i < count; i++)
        shade_from_sun(lighting, views[i].position, points[i].normal, reflected[i], points[i].roughness,
                       &irradiance[i], &radiance[i]);
    for (int i = 0; i < count; i++)
        add_ambient_light(lighting, surface, &points[i], &views[i], radiance[i], irradiance[i], &lights[i]);
}

/* How much shows through glass that is only blended. Alpha blending has one factor for three channels, so
 * only the grey part of the colour can be transmitted. Its tint, and the haze of rough glass, are shown as
 * diffuse light. */
INLINE Floats transmitted_fraction(const PbrPoint *point)
{
    Floats grey = floats_min(floats_min(point->color.x, point->color.y), point->color.z);
    return point->transmission * (1 - point->metallic) * (0.7f * grey + 0.3f * vec3s_largest(point->color)) *
           (1 - 0.5f * point->roughness);
}

/* A thin film changes the point's reflectances, by the angle from which it is seen. */
INLINE void pbr_view(const Lighting *lighting, const Surface *surface, const Varyings *at, PbrPoint *point,
                     PbrView *view)
{
    view->position = phong_position(lighting, at);
    view->to_eye = vec3s_normalize(vector_to_eye(lighting, view->position));
    view->n_dot_v = floats_clamp(floats_abs(vec3s_dot(point->normal, view->to_eye)), 0, 1);
    view->diffuse_color = vec3s_scale(point->color, 1 - point->metallic);
    if (surface->physical.iridescence > 0) {
        float ior = surface->physical.film_ior;
        point->f0 = f0_under_film(point->f0, ior, point->film_thickness, point->iridescence, view->n_dot_v);
        point->metal_f0 =
            f0_under_film(point->metal_f0, ior, point->film_thickness, point->iridescence, view->n_dot_v);
    }
    if (surface->refracts)
        view->diffuse_color = vec3s_scale(view->diffuse_color, 1 - point->transmission);
    else if (surface->physical.transmission > 0)
        view->diffuse_color =
            vec3s_saturate(vec3s_sub(view->diffuse_color, vec3s_same(transmitted_fraction(point))));
    view->f0 = vec3s_lerp(point->f0, point->metal_f0, point->metallic);
    view->f90 = floats_lerp(point->f90, floats(1), point->metallic);
    view->alpha_squared = alpha_squared_of(point->roughness);
    view->smith_divisor = smith_divisor(view->alpha_squared, view->n_dot_v);
}

/* `normals` are the mesh's own, which no map has tilted. */
OUTLINE void pbr_light(const Lighting *lighting, const Surface *surface, Wave wave, const Vec3s normals[],
                       PbrPoint *restrict points, PbrLight *restrict lights)
{
    LightVisibility visibility[WAVE_VECTORS];
    PbrView views[WAVE_VECTORS];
    light_visibility_of(lighting, wave, normals, false, visibility);
    for (int i = 0; i < wave.count; i++) {
        views[i].visibility = &visibility[i];
        pbr_view(lighting, surface, &wave.fragments[i].at, &points[i], &views[i]);
    }
    light_base(lighting, surface, points, views, wave.count, lights);
    const Float3 *sheen = &surface->physical.sheen_color;
    for (int i = 0; i < wave.count; i++) {
        PbrLight *light = &lights[i];
        light->diffuse = vec3s_mul(light->diffuse, views[i].diffuse_color);
        if (sheen->x + sheen->y + sheen->z > 0)
            add_sheen(lighting, &points[i], &views[i], light);
        if (surface->physical.clearcoat > 0)
            add_clearcoat(lighting, &points[i], &views[i], light);
        Floats unoccluded = visibility[i].ambient;
        light->ambient = vec3s_scale(light->ambient, surface->ka * points[i].occlusion * unoccluded);
        light->diffuse =
            vec3s_scale(light->diffuse, surface->kd * (lighting->lights_are_soft ? unoccluded : floats(1)));
        light->specular = vec3s_scale(light->specular, floats(surface->specular_weight));
    }
}

/* Still in linear light. */
INLINE Rgbas pbr_color(const Lighting *lighting, const Surface *surface, const PbrPoint *point,
                       const PbrLight *light)
{
    Vec3s sum = tone_map(
        lighting, vec3s_add(vec3s_add(light->ambient, light->diffuse),
                            vec3s_add(vec3s_add(light->specular, light->transmitted), point->emission)));
    if (surface->physical.transmission == 0 || surface->refracts)
        return (Rgbas){sum, point->alpha};
    /* Glass covers what it does not let through, and at least enough to carry its own highlights. */
    Floats cover =
        floats_clamp(floats_max(1 - 0.96f * transmitted_fraction(point), vec3s_largest(sum)), 0.01f, 1);
    return (Rgbas){vec3s_scale(sum, 1 / cover), point->alpha * cover};
}

OUTLINE void shade_pbr(const Lighting *lighting, const Surface *surface, Wave wave, Rgbas *restrict colors)
{
    Vec3s normals[WAVE_VECTORS];
    PbrPoint points[WAVE_VECTORS];
    PbrLight lights[WAVE_VECTORS];
    unit_normals(wave, normals);
    pbr_points(surface, wave, normals, points);
    if (!surface->unlit)
        pbr_light(lighting, surface, wave, normals, points, lights);
    for (int i = 0; i < wave.count; i++)
        colors[i] = surface->unlit ? (Rgbas){points[i].color, points[i].alpha}
                                   : pbr_color(lighting, surface, &points[i], &lights[i]);
    for (int i = 0; i < wave.count; i++)
        colors[i].rgb = srgb_from_linear(colors[i].rgb);
}
