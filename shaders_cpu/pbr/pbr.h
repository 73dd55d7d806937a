/* Physically based shading: glTF's metallic-roughness model at each pixel. From the bottom up, a surface is a
 * mix of metal and of a matt body under a gloss; then perhaps a sheen; then perhaps a clear coat. */
#pragma once

#include "shaders_cpu/classic/phong.h"
#include "shaders_cpu/pbr/brdf.h"
#include "shaders_cpu/pbr/ibl.h"
#include "shaders_cpu/pbr/pbr_surface.h"
#include "shaders_cpu/pbr/tone.h"

/* Linear light toward the eye: from the surroundings, and from the lamps by the body and by reflection. */
typedef struct PbrLight {
    Vec3s ambient, diffuse, specular;
} PbrLight;

/* What the terms of one pixel share. */
typedef struct PbrView {
    Vec3s position, to_eye;
    Floats n_dot_v;
    Vec3s body; /* the colour that is scattered, and not let through */
    Dimming dimming;
} PbrView;

/* The unit vector to a lamp, and the one half way between that and the eye's. */
typedef struct LampView {
    Vec3s to_light, half, intensity;
} LampView;

INLINE LampView lamp_view(const Lighting *lighting, const PbrView *view, int lamp)
{
    Vec3s to_light = vec3s_normalize(vec3s_sub(vec3s_all(lighting->lights[lamp].position), view->position));
    return (LampView){to_light, vec3s_normalize(vec3s_add(to_light, view->to_eye)),
                      vec3s_scale(vec3s_all(lighting->lights[lamp].color), view->dimming.lit[lamp])};
}

/* Each lamp adds pi BRDF I N.L, with F = f0 + (f90 - f0) (1 - V.H)^5 and
 *
 *     metal      = F(base colour) D V
 *     dielectric = (1 - F(0.04)) base colour / pi + F(0.04) D V
 */
INLINE PbrLight light_base(const Lighting *lighting, const PbrPoint *point, const PbrView *view)
{
    Vec3s f0 = vec3s_lerp(point->f0, point->color, point->metallic);
    Floats f90 = floats_lerp(point->f90, floats(1), point->metallic);
    Floats gloss = vec3s_largest(point->f0);
    Floats alpha_squared = alpha_squared_of(point->roughness);
    Floats view_divisor = masking_divisor(alpha_squared, view->n_dot_v);
    PbrLight light = {vec3s_grey(0), vec3s_grey(0), vec3s_grey(0)};
    for (int i = 0; i < lighting->light_count; i++) {
        LampView lamp = lamp_view(lighting, view, i);
        Floats n_dot_l = floats_max(vec3s_dot(point->normal, lamp.to_light), floats(0));
        if (!mask_any(floats_less(floats(0), n_dot_l)))
            continue;
        Floats weight = fresnel_weight(vec3s_dot(view->to_eye, lamp.half));
        Floats lobe =
            specular_lobe(alpha_squared, vec3s_dot(point->normal, lamp.half), n_dot_l, view_divisor);
        light.diffuse =
            vec3s_step(light.diffuse, lamp.intensity, n_dot_l * (1 - floats_lerp(gloss, point->f90, weight)));
        light.specular =
            vec3s_step(light.specular, vec3s_mul(lamp.intensity, vec3s_lerp(f0, vec3s_same(f90), weight)),
                       n_dot_l * lobe);
    }
    light.diffuse = vec3s_mul(light.diffuse, view->body);

    /* The body gets what the gloss over it does not mirror. A mix mirrors as its two parts do. */
    Albedo albedo = specular_albedo(point->roughness, view->n_dot_v);
    Vec3s by_gloss = mirrored_share(albedo, point->f0, point->f90);
    Vec3s mirrored = by_gloss;
    if (mask_any(floats_less(floats(0), point->metallic)))
        mirrored = vec3s_lerp(by_gloss, mirrored_share(albedo, point->color, floats(1)), point->metallic);
    light.ambient = vec3s_step(
        vec3s_mul(mirrored, surroundings_mirrored(lighting, view->to_eye, point->normal, point->roughness)),
        vec3s_mul(view->body, surroundings_gathered(lighting, point->normal)), 1 - vec3s_largest(by_gloss));
    return light;
}

INLINE void cover_with_layer(PbrLight *light, Floats taken, Vec3s ambient, Vec3s specular)
{
    *light =
        (PbrLight){vec3s_step(ambient, light->ambient, 1 - taken), vec3s_scale(light->diffuse, 1 - taken),
                   vec3s_step(specular, light->specular, 1 - taken)};
}

OUTLINE void add_sheen(const Lighting *lighting, const PbrPoint *point, const PbrView *view, PbrLight *light)
{
    Vec3s sum = vec3s_grey(0);
    for (int i = 0; i < lighting->light_count; i++) {
        LampView lamp = lamp_view(lighting, view, i);
        Floats n_dot_l = floats_max(vec3s_dot(point->normal, lamp.to_light), floats(0));
        sum = vec3s_step(sum, lamp.intensity,
                         n_dot_l * sheen_lobe(point->sheen_roughness, vec3s_dot(point->normal, lamp.half),
                                              n_dot_l, view->n_dot_v));
    }
    Vec3s share = vec3s_scale(point->sheen, sheen_albedo(point->sheen_roughness, view->n_dot_v));
    cover_with_layer(light, vec3s_largest(share),
                     vec3s_mul(share, surroundings_gathered(lighting, point->normal)),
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
        LampView lamp = lamp_view(lighting, view, i);
        Floats n_dot_l = floats_max(vec3s_dot(normal, lamp.to_light), floats(0));
        sum = vec3s_step(sum, lamp.intensity,
                         n_dot_l * specular_lobe(alpha_squared, vec3s_dot(normal, lamp.half), n_dot_l,
                                                 masking_divisor(alpha_squared, n_dot_v)));
    }
    Floats share = point->clearcoat * (0.04f + 0.96f * fresnel_weight(n_dot_v));
    cover_with_layer(
        light, share,
        vec3s_scale(surroundings_mirrored(lighting, view->to_eye, normal, point->clearcoat_roughness), share),
        vec3s_scale(sum, share));
}

/* How much of what is behind shows through. With one alpha for three channels, that is the grey that the
 * colour holds; its tint, and the haze of rough glass, are scattered instead. */
INLINE Floats clear_share(const PbrPoint *point)
{
    Floats grey = floats_min(floats_min(point->color.x, point->color.y), point->color.z);
    return point->transmission * (1 - point->metallic) * (0.7f * grey + 0.3f * vec3s_largest(point->color)) *
           (1 - 0.5f * point->roughness);
}

INLINE PbrLight pbr_light(const Lighting *lighting, const Surface *surface, const Varyings *at,
                          const PbrPoint *point)
{
    PbrView view;
    view.position = phong_position(lighting, at);
    view.to_eye = vec3s_normalize(way_to_eye(lighting, view.position));
    view.n_dot_v = floats_clamp(floats_abs(vec3s_dot(point->normal, view.to_eye)), 0, 1);
    view.body = vec3s_scale(point->color, 1 - point->metallic);
    if (surface->physical.transmission > 0)
        view.body = vec3s_saturate(vec3s_sub(view.body, vec3s_same(clear_share(point))));
    find_dimming(lighting, at->position, vec3s_normalize(at->normal), &view.dimming);

    PbrLight light = light_base(lighting, point, &view);
    const Float3 *sheen = &surface->physical.sheen_color;
    if (sheen->x + sheen->y + sheen->z > 0)
        add_sheen(lighting, point, &view, &light);
    if (surface->physical.clearcoat > 0)
        add_clearcoat(lighting, point, &view, &light);
    Floats open = view.dimming.open;
    return (PbrLight){
        vec3s_scale(light.ambient, surface->ka * point->occlusion * open),
        vec3s_scale(light.diffuse, surface->kd * (lighting->lights_are_soft ? open : floats(1))),
        vec3s_scale(light.specular, floats(surface->specular_weight))};
}

OUTLINE Rgbas shade_pbr(const Lighting *lighting, const Surface *surface, const Fragments *in)
{
    PbrPoint point;
    pbr_point(surface, in, &point);
    if (surface->unlit)
        return (Rgbas){encode_light(point.color), point.alpha};
    PbrLight light = pbr_light(lighting, surface, &in->at, &point);
    Vec3s sum = tone_map(lighting->tone_mapping, vec3s_add(vec3s_add(light.ambient, light.diffuse),
                                                           vec3s_add(light.specular, point.emission)));
    if (surface->physical.transmission > 0) {
        /* Glass covers what it does not let through, and at least enough to carry its own highlights. */
        Floats cover =
            floats_clamp(floats_max(1 - 0.96f * clear_share(&point), vec3s_largest(sum)), 0.01f, 1);
        return (Rgbas){encode_light(vec3s_scale(sum, 1 / cover)), point.alpha * cover};
    }
    return (Rgbas){encode_light(sum), point.alpha};
}
