/* The Phong reflection model (Phong 1975), which flat, Gouraud and Phong shading all use. They differ only in
 * where they call it. */
#pragma once

#include "shaders_cpu/common/light_visibility.h"
#include "shaders_cpu/common/varyings.h"

/* The light that the surface colour multiplies (T), and the light that it does not (U). */
typedef struct Lit {
    Vec3s tinted, untinted;
} Lit;

INLINE void lit_add(Lit *lit, bool tinted, Vec3s term)
{
    if (tinted)
        lit->tinted = vec3s_add(lit->tinted, term);
    else
        lit->untinted = vec3s_add(lit->untinted, term);
}

/* Not of unit length. */
INLINE Vec3s vector_to_eye(const Lighting *lighting, Vec3s position)
{
    return vec3s_sub(vec3s_all(lighting->eye), vec3s_scale(position, floats(lighting->eye_is_point)));
}

/* With unit vectors N, V to the eye and L to each light, and L's mirror image R = 2 (N.L) N - L:
 *
 *     ambient  = ka Ia
 *     diffuse  = sum of kd I max(N.L, 0)
 *     specular = sum of ks I max(R.V, 0)^n, over the lights with N.L > 0
 *
 * A Reflection holds the two sums while they grow. */
typedef struct Reflection {
    Vec3s mirrored; /* R.V equals L.M, where M is this mirror image of V: one reflection serves all lights */
    Vec3s diffuse, specular;
} Reflection;

INLINE Reflection reflection_begin(const Lighting *lighting, Vec3s position, Vec3s normal)
{
    Vec3s to_eye = vec3s_normalize(vector_to_eye(lighting, position));
    return (Reflection){vec3s_mirror(to_eye, normal), vec3s_grey(0), vec3s_grey(0)};
}

/* `arriving` is the fraction of the light that reaches the point. Returns R.V, or minus infinity where N.L is
 * not above 0.
 */
INLINE Floats add_diffuse(Reflection *sum, const PointLight *light, Vec3s position, Vec3s normal,
                          Floats arriving)
{
    Vec3s to_light = vec3s_sub(vec3s_all(light->position), position);
    Floats n_dot_l = vec3s_dot(normal, to_light);
    if (!mask_any(floats_less(floats(0), n_dot_l)))
        return floats(-INFINITY);
    Floats to_unit = floats_inverse_sqrt(vec3s_dot(to_light, to_light));
    sum->diffuse = vec3s_step(sum->diffuse, vec3s_all(light->color),
                              floats_max(n_dot_l, floats(0)) * arriving * to_unit);
    return floats_select(floats_less(floats(0), n_dot_l), vec3s_dot(sum->mirrored, to_light) * to_unit,
                         floats(-INFINITY));
}

INLINE void add_specular(Reflection *sum, const PointLight *light, const Surface *surface, Floats r_dot_v,
                         Floats arriving)
{
    Mask shines = floats_less(floats(surface->faintest_highlight), r_dot_v);
    if (!mask_any(shines))
        return;
    /* The other lanes get a 1, since a power that underflows is very slow. */
    Floats highlight =
        floats_power(floats_select(shines, floats_min(r_dot_v, floats(1)), floats(1)), surface->shininess);
    sum->specular = vec3s_step(sum->specular, vec3s_all(light->color),
                               floats_select(shines, highlight * arriving, floats(0)));
}

/* `unoccluded` is the fraction of the ambient light that reaches the point. */
INLINE Lit reflection_end(const Reflection *sum, const Lighting *lighting, const Surface *surface,
                          Floats unoccluded)
{
    if (surface->unlit)
        return (Lit){vec3s_grey(1), vec3s_grey(0)};
    Lit lit = {vec3s_grey(0), vec3s_grey(0)};
    lit_add(&lit, lighting->tint & TERM_AMBIENT,
            vec3s_scale(vec3s_all(lighting->ambient), surface->ka * unoccluded));
    lit_add(&lit, lighting->tint & TERM_DIFFUSE,
            vec3s_scale(sum->diffuse, surface->kd * (lighting->lights_are_soft ? unoccluded : floats(1))));
    lit_add(&lit, lighting->tint & TERM_SPECULAR, vec3s_mul(sum->specular, vec3s_all(surface->ks)));
    return lit;
}

/* The whole model. `visibility` is NULL if there are no shadows and no ambient occlusion. */
INLINE Lit light_point(const Lighting *lighting, const Surface *surface, Vec3s position, Vec3s normal,
                       const LightVisibility *visibility)
{
    Reflection sum = reflection_begin(lighting, position, normal);
    for (int i = 0; !surface->unlit && i < lighting->light_count; i++) {
        Floats arriving = visibility ? visibility->direct[i] : floats(1);
        Floats r_dot_v = add_diffuse(&sum, &lighting->lights[i], position, normal, arriving);
        add_specular(&sum, &lighting->lights[i], surface, r_dot_v, arriving);
    }
    return reflection_end(&sum, lighting, surface, visibility ? visibility->ambient : floats(1));
}

/* clamp(c T + U, 0, 1) */
INLINE Vec3s apply_light(Vec3s color, Lit lit)
{
    return vec3s_saturate(vec3s_add(vec3s_mul(color, lit.tinted), lit.untinted));
}

/* The point from which a corner sees the eye and the lights. */
INLINE Vec3s lit_position(const Lighting *lighting, const Varyings corners[3], int corner)
{
    return lighting->at_centroid ? vec3s_mean(corners[0].position, corners[1].position, corners[2].position)
                                 : corners[corner].position;
}
