/* Glass (KHR_materials_transmission and KHR_materials_volume), by screen-space refraction. One ray is bent
 * into the surface by Snell's law, and goes on for the volume's thickness. Where it ends, it reads a picture
 * of all that is not glass. */
#pragma once

#include "shaders_cpu/common/srgb.h"
#include "shaders_cpu/pbr/brdf.h"
#include "shaders_cpu/pbr/ibl.h"
#include "shaders_cpu/pbr/tone.h"

/* Snell's law: the part along the surface shrinks by 1 / ior, and the part along the normal keeps the length
 * at 1. */
INLINE Vec3s refract_into(Vec3s to_eye, Vec3s normal, float ior)
{
    float eta = 1 / MAX(ior, 1);
    Floats cosine = vec3s_dot(normal, to_eye);
    Floats inside = floats_sqrt(floats_max(1 - eta * eta * (1 - cosine * cosine), floats(0)));
    return vec3s_step(vec3s_scale(to_eye, floats(-eta)), normal, eta * cosine - inside);
}

/* Glass that bends no light cannot scatter it either, however rough it is. */
INLINE Floats transmitted_roughness(Floats roughness, float ior)
{
    return roughness * CLAMP(2 * ior - 2, 0, 1);
}

/* Beer and Lambert's law, for a path of `length` in the file's units. */
INLINE Vec3s beer_lambert(Float3 absorption, Floats length)
{
    return (Vec3s){floats_exp2(floats_max(-absorption.x * length, floats(-60))),
                   floats_exp2(floats_max(-absorption.y * length, floats(-60))),
                   floats_exp2(floats_max(-absorption.z * length, floats(-60)))};
}

/* The light that comes from behind to `exit`. Roughness picks the mipmap level, from the finest up to the
 * last. Where the picture is transparent, the environment shows. */
OUTLINE Vec3s backlight_at(const Lighting *lighting, Vec3s exit, Vec3s direction, Floats roughness)
{
    const Backlight *backlight = lighting->backlight;
    const Texture *picture = &backlight->picture;
    const Sampler clamped = {picture, {.wraps = {WRAP_CLAMP, WRAP_CLAMP}}};
    MapCoordinates where = map_coordinates(&backlight->camera, exit);
    Floats u = floats_clamp((where.x + 0.5f) / picture->levels->width, 0, 1);
    Floats v = floats_clamp((where.y + 0.5f) / picture->levels->height, 0, 1);
    Floats last = floats((float)picture->level_count - 1);
    /* As in Khronos's Sample Viewer, the blur is 2^(10 roughness) pixels of a picture that is 1024 a side. */
    Floats blur = 10 * floats_clamp(roughness, 0, 1);
    Floats more_pixels = floats_log2(floats(picture->levels->width * picture->levels->height)) / 2 - 10;
    Floats level = floats_min(floats_max(blur + floats_min(more_pixels, blur), floats(0)), last);
    Mask nowhere = floats_less(last, level); /* is a texel taken whole */
    TextureFetch fetch;
    trilinear_taps(&clamped, level, u, v, nowhere, &fetch);
    Rgbas seen = sample_trilinear(picture, &fetch, TEXELS_PREMULTIPLIED, false);
    Vec3s light = untone_map(lighting, linear_from_srgb(vec3s_saturate(seen.rgb)));
    Floats weight = floats_min(2 * seen.alpha, floats(1));
    Mask is_clear = floats_less(weight, floats(1));
    return mask_any(is_clear)
               ? vec3s_select(is_clear,
                              vec3s_lerp(prefiltered_radiance(
                                             lighting, octahedral_encode(lighting, direction), roughness),
                                         light, weight),
                              light)
               : light;
}

/* A light behind the glass shines through as its mirror image in front would be reflected: pi D V N.L. */
INLINE Floats transmitted_lobe(Floats roughness, Vec3s normal, Vec3s to_eye, Floats n_dot_v, Vec3s to_light)
{
    Floats behind = floats_max(-vec3s_dot(normal, to_light), floats(0));
    Vec3s half = vec3s_normalize(vec3s_add(vec3s_step(to_light, normal, 2 * behind), to_eye));
    Floats alpha_squared = alpha_squared_of(roughness);
    return behind * ggx_smith_lobe(alpha_squared, vec3s_dot(normal, half), behind,
                                   smith_divisor(alpha_squared, n_dot_v));
}
