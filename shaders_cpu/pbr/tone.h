/* From linear light of any strength to what a screen shows. */
#pragma once

#include "lanes/vec3s.h"
#include "shaders_cpu/common/inputs.h"

/* sRGB's power of 1 / 2.4 lies between those of 1/4 and 1/2, which two roots give. The weights are a fit to
 * within 0.02 of 255. */
INLINE Floats srgb_from_linear_channel(Floats light)
{
    light = floats_clamp(light, 0, 1);
    Floats half = floats_sqrt(light);
    Floats quarter = floats_sqrt(half);
    Floats curve = -0.06522872f + quarter * (0.20050666f - 0.32482788f * half) + 1.11204771f * half +
                   0.07755688f * light;
    return floats_select(floats_less(light, floats(0.0031308f)), 12.92f * light, curve);
}

/* The way back, by a fitted polynomial. */
INLINE Floats linear_from_srgb_channel(Floats s)
{
    Floats curve =
        0.00095529f +
        s * (0.03177057f + s * (0.52644715f + s * (0.64762739f + s * (-0.28516515f + s * 0.07851661f))));
    return floats_select(floats_less(s, floats(0.04045f)), s * (1 / 12.92f), curve);
}

INLINE Vec3s srgb_from_linear(Vec3s light)
{
    return (Vec3s){srgb_from_linear_channel(light.x), srgb_from_linear_channel(light.y),
                   srgb_from_linear_channel(light.z)};
}

INLINE Vec3s linear_from_srgb(Vec3s shown)
{
    return (Vec3s){linear_from_srgb_channel(shown.x), linear_from_srgb_channel(shown.y),
                   linear_from_srgb_channel(shown.z)};
}

/* Khronos's PBR Neutral: takes off the 4% that every surface mirrors, leaves colours alone up to 0.76, and
 * from there squeezes the brightest channel toward 1 and fades the rest to white. */
INLINE Vec3s tone_neutral(Vec3s light)
{
    const float knee = 0.76f;
    Floats least = floats_min(floats_min(light.x, light.y), light.z);
    Floats offset =
        floats_select(floats_less(least, floats(0.08f)), least - 6.25f * least * least, floats(0.04f));
    light = vec3s_sub(light, vec3s_same(offset));
    Floats peak = vec3s_largest(light);
    Mask is_bright = floats_less(floats(knee), peak);
    if (!mask_any(is_bright))
        return light;
    Floats squeezed = 1 - (1 - knee) * (1 - knee) / (peak + (1 - 2 * knee));
    Floats fade = 1 - 1 / (0.15f * (peak - squeezed) + 1);
    return vec3s_select(is_bright,
                        vec3s_lerp(vec3s_scale(light, squeezed / peak), vec3s_same(squeezed), fade), light);
}

INLINE Floats aces_curve(Floats v)
{
    return (v * (v + 0.0245786f) - 0.000090537f) / (v * (0.983729f * v + 0.4329510f) + 0.238081f);
}

/* Stephen Hill's fit: into the film's primaries, through its curve, and back. */
INLINE Vec3s tone_aces(Vec3s light)
{
    static const Float3 into[3] = {
        {{0.59719f, 0.07600f, 0.02840f}}, {{0.35458f, 0.90834f, 0.13383f}}, {{0.04823f, 0.01566f, 0.83777f}}};
    static const Float3 back[3] = {{{1.60475f, -0.10208f, -0.00327f}},
                                   {{-0.53108f, 1.10813f, -0.07276f}},
                                   {{-0.07367f, -0.00605f, 1.07602f}}};
    Vec3s film = vec3s_turn(into, vec3s_scale(light, floats(1 / 0.6f)));
    return vec3s_turn(back, (Vec3s){aces_curve(film.x), aces_curve(film.y), aces_curve(film.z)});
}

/* Still linear. */
INLINE Vec3s tone_map(ToneMapping curve, Vec3s light)
{
    return curve == TONE_NEUTRAL ? tone_neutral(light) : curve == TONE_ACES ? tone_aces(light) : light;
}
