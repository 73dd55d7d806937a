/* The sRGB transfer function (IEC 61966-2-1), without a power function. tests/fits.py reproduces both fits.
 */
#pragma once

#include "lanes/vec3s.h"

/* The curve 1.055 x^(1/2.4) - 0.055 is fitted by a sum of 1, x^(1/4), x^(1/2), x^(3/4) and x, which two
 * square roots give. The error is within 0.02 of one step in 255. */
INLINE Floats srgb_from_linear_channel(Floats light)
{
    light = floats_clamp(light, 0, 1);
    Floats half = floats_sqrt(light);
    Floats quarter = floats_sqrt(half);
    Floats curve = -0.06522872f + quarter * (0.20050666f - 0.32482788f * half) + 1.11204771f * half +
                   0.07755688f * light;
    return floats_select(floats_less(light, floats(0.0031308f)), 12.92f * light, curve);
}

/* The inverse, ((s + 0.055) / 1.055)^2.4, is fitted by a polynomial. */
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
