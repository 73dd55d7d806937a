/* Four lanes in the compiler's vector extensions, which become SSE2 or NEON. Included by lanes.h. */
#pragma once

#ifdef __SSE2__
#include <emmintrin.h>
#endif

INLINE Floats floats_select(Mask mask, Floats yes, Floats no)
{
    return (Floats)((mask & (Ints)yes) | (~mask & (Ints)no));
}

/* Bit i is lane i's truth. */
INLINE unsigned mask_bits(Mask mask)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_ps((__m128)mask);
#else
    Ints bits = mask & (Ints){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

/* These two give `b` if either is not a number. */
INLINE Floats floats_min(Floats a, Floats b)
{
#ifdef __SSE2__
    return _mm_min_ps(a, b);
#else
    return floats_select(a < b, a, b);
#endif
}

INLINE Floats floats_max(Floats a, Floats b)
{
#ifdef __SSE2__
    return _mm_max_ps(a, b);
#else
    return floats_select(a > b, a, b);
#endif
}

INLINE Floats floats_sqrt(Floats a)
{
#ifdef __SSE2__
    return _mm_sqrt_ps(a);
#else
    return (Floats){__builtin_sqrtf(a[0]), __builtin_sqrtf(a[1]), __builtin_sqrtf(a[2]),
                    __builtin_sqrtf(a[3])};
#endif
}

INLINE Ints ints_min(Ints a, Ints b)
{
    return (Ints)floats_select(a < b, (Floats)a, (Floats)b);
}
INLINE Ints ints_max(Ints a, Ints b)
{
    return (Ints)floats_select(a > b, (Floats)a, (Floats)b);
}

/* Takes each lane as two signed halves, and adds the low halves' product to the high halves'. */
INLINE Ints halves_dot(Uints a, Uints b)
{
#ifdef __SSE2__
    return (Ints)_mm_madd_epi16((__m128i)a, (__m128i)b);
#else
    return ((Ints)(a << 16) >> 16) * ((Ints)(b << 16) >> 16) + ((Ints)a >> 16) * ((Ints)b >> 16);
#endif
}

/* Each unsigned half times `fraction` / 65536, rounded down. Only code for four lanes needs this. */
INLINE Uints halves_scaled(Uints halves, uint16_t fraction)
{
#ifdef __SSE2__
    return (Uints)_mm_mulhi_epu16((__m128i)halves, _mm_set1_epi16((short)fraction));
#else
    return (halves & 0xffff) * fraction >> 16 | ((halves >> 16) * fraction & 0xffff0000);
#endif
}

INLINE Ints ints_gather(const uint32_t *base, Ints at)
{
    return (Ints)(Uints){base[at[0]], base[at[1]], base[at[2]], base[at[3]]};
}

/* Moves the chosen lanes to the front, in order. The rest hold anything. */
INLINE Ints ints_compress(Mask mask, Ints value)
{
    int32_t packed[LANES] = {0};
    int count = 0;
    for (int lane = 0; lane < LANES; lane++) {
        packed[count] = value[lane];
        count -= mask[lane];
    }
    return (Ints){packed[0], packed[1], packed[2], packed[3]};
}

/* A store whose lanes are soon to be loaded one by one. */
INLINE void lanes_spill(uint32_t *to, Ints value)
{
    memcpy(to, &value, sizeof value);
}

/* A quad is four lanes in a row, and the rest of this file works on each quad of a vector by itself.
 * Quad i is loaded from `at[4 * i] * unit` bytes after `base`, and stored at `to + i * stride`. */
INLINE Floats quads_load(const void *base, const uint32_t *at, size_t unit)
{
    Floats value;
    memcpy(&value, (const char *)base + at[0] * unit, sizeof value);
    return value;
}

INLINE void quads_store(float *to, size_t stride, Floats value)
{
    (void)stride;
    memcpy(to, &value, sizeof value);
}

INLINE Floats interleave_low(Floats a, Floats b)
{
    return (Floats){a[0], b[0], a[1], b[1]};
}
INLINE Floats interleave_high(Floats a, Floats b)
{
    return (Floats){a[2], b[2], a[3], b[3]};
}
INLINE Floats join_low(Floats a, Floats b)
{
    return (Floats){a[0], a[1], b[0], b[1]};
}
INLINE Floats join_high(Floats a, Floats b)
{
    return (Floats){a[2], a[3], b[2], b[3]};
}
