/* Image-based lighting (IBL) by the split sum (Karis 2013). The light that a surface reflects from its
 * environment is taken as a product of two factors that are both known beforehand: the environment's
 * radiance, prefiltered for the surface's roughness, and the DFG term of brdf.h. This file reads the first
 * from the maps that image/environment.c makes. */
#pragma once

#include "shaders_cpu/common/light_visibility.h"
#include "shaders_cpu/common/sample.h"

/* From the two words of a Radiance. */
INLINE Vec3s radiance_of(Floats red_and_green, Floats blue)
{
    return (Vec3s){floats_of_bits(bits_of(red_and_green) & 0xffff0000),
                   floats_of_bits(bits_of(red_and_green) << 16), blue};
}

/* Texture coordinates, from 0 to just under 1. */
typedef struct OctahedralUv {
    Floats u, v;
} OctahedralUv;

/* Octahedral encoding (Engelhardt and Dachsbacher 2008): the direction is projected onto the octahedron
 * |x| + |y| + |z| = 1. Its upper half fills the middle of a square, and its lower half is folded out to the
 * corners. */
INLINE OctahedralUv octahedral_encode(const Lighting *lighting, Vec3s direction)
{
    Vec3s octahedral = vec3s_turn(lighting->environment_axes, direction);
    octahedral = vec3s_scale(
        octahedral, 0.5f / (floats_abs(octahedral.x) + floats_abs(octahedral.y) + floats_abs(octahedral.z)));
    Floats fold = floats_max(-octahedral.z, floats(0));
    return (OctahedralUv){
        floats_clamp(0.5f + octahedral.x + floats_select(floats_less(octahedral.x, floats(0)), -fold, fold),
                     0, 0.99999f),
        floats_clamp(0.5f + octahedral.y + floats_select(floats_less(octahedral.y, floats(0)), -fold, fold),
                     0, 0.99999f)};
}

/* Adds a bilinear sample of one level. */
INLINE Vec3s add_level(Vec3s sum, const Environment *environment, Ints number, OctahedralUv place,
                       Floats level_weight)
{
    Levels level = levels_at(environment->levels, number);
    Offsets at;
    Floats x = place.u * (level.width - 1);
    Floats y = place.v * (level.width - 1);
    Floats across = x - to_floats(to_ints(x));
    Floats up = (y - to_floats(to_ints(y))) * level_weight;
    Ints start = level.origin + to_ints(y) * level.stride + to_ints(x) * (int32_t)sizeof(Radiance);
    for (int row = 0; row < 2; row++, start += level.stride) {
        offsets_set(&at, start);
        Rows two = rows_load_by(environment->texels, &at, 1);
        Floats weight = row == 0 ? level_weight - up : up;
        sum = vec3s_step(sum, radiance_of(two.x, two.y), weight - weight * across);
        sum = vec3s_step(sum, radiance_of(two.z, two.w), weight * across);
    }
    return sum;
}

/* Where a reflection looks. The rougher the surface, the more its lobe leans from the mirror image toward the
 * normal. */
INLINE Vec3s dominant_direction(Vec3s to_eye, Vec3s normal, Floats roughness)
{
    Floats alpha = roughness * roughness;
    return vec3s_lerp(vec3s_mirror(to_eye, normal), normal, alpha * alpha);
}

/* The environment as a perfect reflector of this roughness shows it, blended from the two nearest levels. */
INLINE Vec3s prefiltered_radiance(const Lighting *lighting, OctahedralUv place, Floats roughness)
{
    if (!lighting->environment)
        return vec3s_all(lighting->ambient);
    Floats level = floats_clamp(roughness, 0, 0.99999f) * (float)(ENVIRONMENT_LEVELS - 1);
    Floats level_weight = level - to_floats(to_ints(level));
    Vec3s finer = add_level(vec3s_grey(0), lighting->environment, to_ints(level), place, 1 - level_weight);
    return add_level(finer, lighting->environment, to_ints(level) + 1, place, level_weight);
}

/* The irradiance about a normal, divided by pi: what a white Lambertian surface shows. */
INLINE Vec3s diffuse_irradiance(const Lighting *lighting, OctahedralUv place)
{
    return lighting->environment ? add_level(vec3s_grey(0), lighting->environment,
                                             ints(ENVIRONMENT_LEVELS - 1), place, floats(1))
                                 : vec3s_all(lighting->ambient);
}

/* In the shadow of the environment's brightest part, or "sun", its light is taken out of both maps again. It
 * added E N.L / pi to the irradiance, where E is its own irradiance; and E D / 4 to the radiance, with GGX's
 * D widened by its size. */
OUTLINE void shade_from_sun(const Lighting *lighting, Vec3s position, Vec3s normal, Vec3s reflected,
                            Floats roughness, Vec3s *irradiance, Vec3s *radiance)
{
    Vec3s to_sun = vec3s_normalize(vec3s_sub(vec3s_all(lighting->sun.position), position));
    ShadowTest test;
    place_in_shadow_map(lighting->sun.shadow, position, normal, &test);
    Vec3s blocked = vec3s_scale(vec3s_all(lighting->sun.color),
                                (1 - pcf_shadow_visibility(lighting->sun.shadow, &test)) / (float)M_PI);
    Floats cosine = floats_clamp(vec3s_dot(vec3s_normalize(reflected), to_sun), 0, 1);
    Floats alpha_squared =
        floats_min(roughness * roughness * roughness * roughness + SUN_RADIUS * SUN_RADIUS / 16, floats(1));
    Floats root = (1 + cosine) / 2 * (alpha_squared - 1) + 1;
    Floats lobe =
        alpha_squared / (root * root) * cosine * floats_lerp(floats(0.25f), floats(1), alpha_squared);
    *irradiance = vec3s_max(
        vec3s_step(*irradiance, blocked, -floats_max(vec3s_dot(normal, to_sun), floats(0))), vec3s_grey(0));
    *radiance = vec3s_max(vec3s_step(*radiance, blocked, -lobe), vec3s_min(*radiance, *irradiance));
}
