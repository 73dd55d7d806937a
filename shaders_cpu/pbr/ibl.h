/* Light from all round, by the split sum: what arrives, blurred for the roughness, times what the surface
 * mirrors of light that is the same from everywhere. */
#pragma once

#include "shaders_cpu/common/sample.h"

/* Adds a texel of Rgbe, less the factor of 2^-9 that all share. */
INLINE Vec3s add_rgbe(Vec3s sum, Floats texel, Floats weight)
{
    Ints bits = (Ints)bits_of(texel);
    Floats scale = floats_of_bits((Uints)bits >> 24 << 23) * weight;
    return vec3s_step(
        sum, (Vec3s){to_floats(bits >> 16 & 255), to_floats(bits >> 8 & 255), to_floats(bits & 255)}, scale);
}

/* A place in any level, from 0 to just under 1. */
typedef struct OctahedralUv {
    Floats u, v;
} OctahedralUv;

/* Onto the octahedron |x| + |y| + |z| = 1, whose lower half is folded out to the corners. */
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

INLINE Vec3s add_level(Vec3s sum, const Environment *environment, Ints number, OctahedralUv place,
                       Floats level_weight)
{
    Levels level = levels_at(environment->levels, number);
    Offsets at;
    Floats x = place.u * (level.width - 1);
    Floats y = place.v * (level.width - 1);
    Floats across = x - to_floats(to_ints(x));
    Floats up = (y - to_floats(to_ints(y))) * level_weight;
    for (int row = 0; row < 2; row++) {
        offsets_set(&at, level.origin + (to_ints(y) + row) * level.stride + to_ints(x));
        Rows texels = rows_load((const float *)environment->texels, &at);
        Floats weight = row == 0 ? level_weight - up : up;
        sum = add_rgbe(add_rgbe(sum, texels.x, weight - weight * across), texels.y, weight * across);
    }
    return sum;
}

/* What a mirror of this roughness shows the eye. */
OUTLINE Vec3s prefiltered_radiance(const Lighting *lighting, Vec3s to_eye, Vec3s normal, Floats roughness)
{
    if (!lighting->environment)
        return vec3s_all(lighting->ambient);
    /* The rougher it is, the more the lobe leans from the mirror image toward the normal. */
    Floats alpha = roughness * roughness;
    OctahedralUv place =
        octahedral_encode(lighting, vec3s_lerp(vec3s_mirror(to_eye, normal), normal, alpha * alpha));
    Floats level = floats_clamp(roughness, 0, 0.99999f) * (float)(ENVIRONMENT_LEVELS - 1);
    Floats level_weight = (level - to_floats(to_ints(level))) * 0x1p-9f;
    Vec3s finer =
        add_level(vec3s_grey(0), lighting->environment, to_ints(level), place, 0x1p-9f - level_weight);
    return add_level(finer, lighting->environment, to_ints(level) + 1, place, level_weight);
}

/* What a white matt surface with this normal shows. */
INLINE Vec3s diffuse_irradiance(const Lighting *lighting, Vec3s normal)
{
    return lighting->environment
               ? add_level(vec3s_grey(0), lighting->environment, ints(ENVIRONMENT_LEVELS - 1),
                           octahedral_encode(lighting, normal), floats(0x1p-9f))
               : vec3s_all(lighting->ambient);
}
