/* Functions of Floats, built from operations that round alike on every CPU. */
#pragma once

#include "lanes/lanes.h"

INLINE Floats floats_abs(Floats x)
{
    return floats_of_bits(bits_of(x) & INT32_MAX);
}

/* What is not a number becomes `low`. */
INLINE Floats floats_clamp(Floats x, float low, float high)
{
    return floats_min(floats_max(x, floats(low)), floats(high));
}

INLINE Floats floats_lerp(Floats from, Floats to, Floats fraction)
{
    return from + (to - from) * fraction;
}

/* To nearest, for |x| < 2^22: from 1.5 * 2^23 on, a float's low bits count whole numbers. */
INLINE Ints floats_round(Floats x)
{
    return (Ints)(bits_of(x + 0x1.8p23f) - bits_of(floats(0x1.8p23f)));
}

/* For |x| < 2^22. */
INLINE Floats floats_floor(Floats x)
{
    Floats nearest = (x + 0x1.8p23f) - 0x1.8p23f;
    return floats_select(floats_less(x, nearest), nearest - 1, nearest);
}

/* 1 / sqrt(x), but finite at 0. */
INLINE Floats floats_inverse_sqrt(Floats x)
{
    return 1 / floats_sqrt(x + 1e-37f);
}

/* For x > 0. With x = m * 2^e and m near 1, ln m = 2 (s + s^3/3 + s^5/5 + ...) where s = (m-1) / (m+1). */
INLINE Floats floats_log2(Floats x)
{
    Ints exponent = (Ints)(bits_of(x) - bits_of(floats(0.70710678f))) >> 23;
    Floats m = floats_of_bits(bits_of(x) - ((Uints)exponent << 23));
    Floats s = (m - 1) / (m + 1);
    Floats s2 = s * s;
    return to_floats(exponent) +
           s * (2.88539008f + s2 * (0.96179669f + s2 * (0.57707802f + s2 * 0.41219858f)));
}

/* Within 0.008, and exact at powers of two: the exponent, and a parabola through the mantissa's logarithm. */
INLINE Floats floats_rough_log2(Floats x)
{
    Floats m = floats_of_bits((bits_of(x) & 0x7fffff) | bits_of(floats(1))) - 1;
    return to_floats(((Ints)bits_of(x) >> 23) - 127) + m * (1.34375f - 0.34375f * m);
}

/* For -126 <= x <= 126: the whole part goes into the exponent, and the rest through the series of e^(f ln 2).
 */
INLINE Floats floats_exp2(Floats x)
{
    Ints whole = floats_round(x);
    Floats f = x - to_floats(whole);
    Floats power =
        1 + f * (0.69314718f + f * (0.24022651f + f * (0.05550411f + f * (0.00961813f + f * 0.00133336f))));
    return floats_of_bits(bits_of(power) + ((Uints)whole << 23));
}

/* cos(2 pi turns), for |turns| < 2^22: it is the sine of a quarter turn less, whose series converges quickly.
 */
INLINE Floats floats_cos_of_turns(Floats turns)
{
    Floats x = (0.25f - floats_abs(turns - to_floats(floats_round(turns)))) * 6.2831853f;
    Floats x2 = x * x;
    return x * (1 - x2 * (1.0f / 6 - x2 * (1.0f / 120 - x2 * (1.0f / 5040))));
}

/* x^n for 0 <= x <= 1 and n >= 0, with 0^0 = 1. */
INLINE Floats floats_power(Floats x, float n)
{
    /* A whole exponent, as most are, takes only a squaring for each of its bits. */
    if (n <= 1024 && n == (float)(int)n) {
        Floats power = floats(1);
        for (int bits = (int)n; bits; bits >>= 1) {
            if (bits & 1)
                power *= x;
            if (bits > 1)
                x *= x;
        }
        return power;
    }
    return floats_exp2(floats_clamp(floats_log2(x) * n, -60, 0));
}
