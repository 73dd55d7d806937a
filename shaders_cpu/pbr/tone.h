/* Tone mapping, which brings linear light of any strength into the range of a screen: Khronos's PBR Neutral
 * (2024) and ACES. */
#pragma once

#include "lanes/vec3s.h"
#include "shaders_cpu/common/inputs.h"

/* PBR Neutral takes off the 4% that every dielectric reflects, leaves colours alone up to 0.76, and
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

/* Stephen Hill's published fit of ACES: into its colour space, through its curve, and back. */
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

/* The light that the curves turn into a colour: for glass, which looks into a finished picture. They never
 * reach white, so a colour is first kept a little below it. */
INLINE Vec3s untone_neutral(Vec3s shown)
{
    const float knee = 0.76f;
    Floats peak = floats_max(vec3s_largest(shown), floats(knee));
    Floats squeezed = floats_min(peak, floats(0.985f));
    shown = vec3s_scale(shown, ((1 - knee) * (1 - knee) / (1 - squeezed) - (1 - 2 * knee)) / peak);
    Floats least = floats_min(floats_min(shown.x, shown.y), shown.z);
    return vec3s_add(shown, vec3s_same(floats_select(floats_less(least, floats(0.04f)),
                                                     0.4f * floats_sqrt(least) - least, floats(0.04f))));
}

/* aces_curve(v) = y is a quadratic equation in v. */
INLINE Floats aces_curve_undone(Floats y)
{
    y = floats_clamp(y, 0, 0.97f);
    Floats a = 1 - 0.983729f * y;
    Floats b = 0.0245786f - 0.4329510f * y;
    return (floats_sqrt(b * b + 4 * a * (0.238081f * y + 0.000090537f)) - b) / (2 * a);
}

/* With the inverses of tone_aces()'s matrices. */
INLINE Vec3s untone_aces(Vec3s shown)
{
    static const Float3 into[3] = {
        {{0.64304f, 0.05927f, 0.00596f}}, {{0.31119f, 0.93144f, 0.06393f}}, {{0.04578f, 0.00929f, 0.93012f}}};
    static const Float3 back[3] = {{{1.76474f, -0.14703f, -0.03634f}},
                                   {{-0.67578f, 1.16025f, -0.16244f}},
                                   {{-0.08896f, -0.01322f, 1.19877f}}};
    Vec3s film = vec3s_turn(into, shown);
    film = (Vec3s){aces_curve_undone(film.x), aces_curve_undone(film.y), aces_curve_undone(film.z)};
    return vec3s_abs(vec3s_scale(vec3s_turn(back, film), floats(0.6f)));
}

INLINE Vec3s untone_map(const Lighting *lighting, Vec3s shown)
{
    if (lighting->tone_mapping != TONE_NONE)
        shown = lighting->tone_mapping == TONE_NEUTRAL ? untone_neutral(shown) : untone_aces(shown);
    return vec3s_scale(shown, floats(1 / MAX(lighting->exposure, 1e-9f)));
}

/* The result is still linear light, and has yet to be encoded as sRGB. */
INLINE Vec3s tone_map(const Lighting *lighting, Vec3s light)
{
    light = vec3s_scale(light, floats(lighting->exposure));
    if (lighting->tone_mapping == TONE_NEUTRAL)
        return tone_neutral(light);
    return lighting->tone_mapping == TONE_ACES ? tone_aces(light) : light;
}
