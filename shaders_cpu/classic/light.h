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
 * `visibility` is NULL if there are no shadows and no ambient occlusion.
 */
INLINE Lit light_point(const Lighting *lighting, const Surface *surface, Vec3s position, Vec3s normal,
                       const LightVisibility *visibility)
{
    if (surface->unlit)
        return (Lit){vec3s_grey(1), vec3s_grey(0)};
    Vec3s to_eye = vec3s_normalize(vector_to_eye(lighting, position));
    /* R.V equals L.M, where M is the mirror image of V: one reflection serves all lights. */
    Vec3s mirrored = vec3s_mirror(to_eye, normal);

    Vec3s diffuse = vec3s_grey(0);
    Vec3s specular = vec3s_grey(0);
    for (int i = 0; i < lighting->light_count; i++) {
        Vec3s intensity =
            vec3s_scale(vec3s_all(lighting->lights[i].color), visibility ? visibility->direct[i] : floats(1));
        Vec3s to_light = vec3s_sub(vec3s_all(lighting->lights[i].position), position);
        Floats to_unit = floats_inverse_sqrt(vec3s_dot(to_light, to_light));
        Floats n_dot_l = vec3s_dot(normal, to_light) * to_unit;
        Floats r_dot_v = vec3s_dot(mirrored, to_light) * to_unit;
        diffuse = vec3s_add(diffuse, vec3s_scale(intensity, floats_max(n_dot_l, floats(0))));
        Mask shines =
            floats_less(floats(0), n_dot_l) & floats_less(floats(surface->faintest_highlight), r_dot_v);
        if (mask_any(shines)) {
            /* The other lanes get a 1, since a power that underflows is very slow. */
            Floats highlight = floats_power(floats_select(shines, floats_clamp(r_dot_v, 0, 1), floats(1)),
                                            surface->shininess);
            specular =
                vec3s_add(specular, vec3s_scale(intensity, floats_select(shines, highlight, floats(0))));
        }
    }

    Floats unoccluded = visibility ? visibility->ambient : floats(1);
    Lit lit = {vec3s_grey(0), vec3s_grey(0)};
    lit_add(&lit, lighting->tint & TERM_AMBIENT,
            vec3s_scale(vec3s_all(lighting->ambient), surface->ka * unoccluded));
    lit_add(&lit, lighting->tint & TERM_DIFFUSE,
            vec3s_scale(diffuse, surface->kd * (lighting->lights_are_soft ? unoccluded : floats(1))));
    lit_add(&lit, lighting->tint & TERM_SPECULAR, vec3s_mul(specular, vec3s_all(surface->ks)));
    return lit;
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
