/* Eight lanes. Included by lanes.h; portable.h describes the operations. */
#pragma once

#include <immintrin.h>

INLINE Floats floats_select(Mask mask, Floats yes, Floats no)
{
    return _mm256_blendv_ps(no, yes, (__m256)mask);
}
INLINE unsigned mask_bits(Mask mask)
{
    return (unsigned)_mm256_movemask_ps((__m256)mask);
}
INLINE Floats floats_min(Floats a, Floats b)
{
    return _mm256_min_ps(a, b);
}
INLINE Floats floats_max(Floats a, Floats b)
{
    return _mm256_max_ps(a, b);
}
INLINE Floats floats_sqrt(Floats a)
{
    return _mm256_sqrt_ps(a);
}

INLINE Ints ints_min(Ints a, Ints b)
{
    return (Ints)_mm256_min_epi32((__m256i)a, (__m256i)b);
}
INLINE Ints ints_max(Ints a, Ints b)
{
    return (Ints)_mm256_max_epi32((__m256i)a, (__m256i)b);
}
INLINE Ints halves_dot(Uints a, Uints b)
{
    return (Ints)_mm256_madd_epi16((__m256i)a, (__m256i)b);
}
INLINE Ints ints_gather(const uint32_t *base, Ints at)
{
    return (Ints)_mm256_i32gather_epi32((const int *)base, (__m256i)at, 4);
}

INLINE Ints ints_compress(Mask mask, Ints value)
{
    /* For each choice among four lanes, their numbers, one to a byte. */
    static const uint32_t chosen[16] = {0, 0,     1,     0x100,   2,     0x200,   0x201,   0x20100,
                                        3, 0x300, 0x301, 0x30100, 0x302, 0x30200, 0x30201, 0x3020100};
    unsigned low = mask_bits(mask) & 15;
    unsigned high = mask_bits(mask) >> 4;
    uint64_t order = chosen[low] | (uint64_t)(chosen[high] + 0x04040404) << (8 * __builtin_popcount(low));
    return (Ints)_mm256_permutevar8x32_epi32((__m256i)value,
                                             _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)order)));
}

INLINE void lanes_spill(uint32_t *to, Ints value)
{
    _mm256_storeu_si256((__m256i *)to, (__m256i)value);
}

INLINE Floats quads_load(const void *base, const uint32_t *at, size_t unit)
{
    const char *bytes = base;
    return _mm256_loadu2_m128((const void *)(bytes + at[4] * unit), (const void *)(bytes + at[0] * unit));
}
INLINE void quads_store(float *to, size_t stride, Floats value)
{
    _mm256_storeu2_m128(to + stride, to, value);
}
INLINE Floats interleave_low(Floats a, Floats b)
{
    return _mm256_unpacklo_ps(a, b);
}
INLINE Floats interleave_high(Floats a, Floats b)
{
    return _mm256_unpackhi_ps(a, b);
}
INLINE Floats join_low(Floats a, Floats b)
{
    return _mm256_shuffle_ps(a, b, 0x44);
}
INLINE Floats join_high(Floats a, Floats b)
{
    return _mm256_shuffle_ps(a, b, 0xee);
}
