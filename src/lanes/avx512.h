/* Sixteen lanes. Included by lanes.h; portable.h describes the operations. */
#pragma once

#include <immintrin.h>

typedef __mmask16 Mask;

INLINE Mask floats_less(Floats a, Floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
INLINE Mask floats_at_most(Floats a, Floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
INLINE Mask floats_equal(Floats a, Floats b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ);
}
INLINE Mask ints_less(Ints a, Ints b)
{
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}
INLINE Mask ints_equal(Ints a, Ints b)
{
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}
INLINE Floats floats_select(Mask mask, Floats yes, Floats no)
{
    return _mm512_mask_blend_ps(mask, no, yes);
}
/* By hand, since GCC 12 may spill a mask as 16 bits and read it back as 32. */
INLINE unsigned mask_bits(Mask mask)
{
    unsigned bits;
    __asm__("kmovw %1, %0" : "=r"(bits) : "k"(mask));
    return bits;
}
INLINE Floats floats_min(Floats a, Floats b)
{
    return _mm512_min_ps(a, b);
}
INLINE Floats floats_max(Floats a, Floats b)
{
    return _mm512_max_ps(a, b);
}
INLINE Floats floats_sqrt(Floats a)
{
    return _mm512_sqrt_ps(a);
}

INLINE Ints ints_min(Ints a, Ints b)
{
    return (Ints)_mm512_min_epi32((__m512i)a, (__m512i)b);
}
INLINE Ints ints_max(Ints a, Ints b)
{
    return (Ints)_mm512_max_epi32((__m512i)a, (__m512i)b);
}
INLINE Ints halves_dot(Uints a, Uints b)
{
    return (Ints)_mm512_madd_epi16((__m512i)a, (__m512i)b);
}
INLINE Ints ints_gather(const uint32_t *base, Ints at)
{
    return (Ints)_mm512_i32gather_epi32((__m512i)at, base, 4);
}
INLINE Ints ints_compress(Mask mask, Ints value)
{
    return (Ints)_mm512_mask_compress_epi32((__m512i)value, mask, (__m512i)value);
}

/* A load from the upper half of one 64-byte store would have to wait until that store is final. */
INLINE void lanes_spill(uint32_t *to, Ints value)
{
    _mm256_storeu_si256((__m256i *)to, _mm512_castsi512_si256((__m512i)value));
    _mm256_storeu_si256((__m256i *)to + 1, _mm512_extracti64x4_epi64((__m512i)value, 1));
}

INLINE Floats quads_load(const void *base, const uint32_t *at, size_t unit)
{
    const char *bytes = base;
    __m512 value = _mm512_castps128_ps512(_mm_loadu_ps((const void *)(bytes + at[0] * unit)));
    value = _mm512_insertf32x4(value, _mm_loadu_ps((const void *)(bytes + at[4] * unit)), 1);
    value = _mm512_insertf32x4(value, _mm_loadu_ps((const void *)(bytes + at[8] * unit)), 2);
    return _mm512_insertf32x4(value, _mm_loadu_ps((const void *)(bytes + at[12] * unit)), 3);
}

INLINE void quads_store(float *to, size_t stride, Floats value)
{
    _mm_storeu_ps(to, _mm512_castps512_ps128(value));
    _mm_storeu_ps(to + stride, _mm512_extractf32x4_ps(value, 1));
    _mm_storeu_ps(to + 2 * stride, _mm512_extractf32x4_ps(value, 2));
    _mm_storeu_ps(to + 3 * stride, _mm512_extractf32x4_ps(value, 3));
}

INLINE Floats interleave_low(Floats a, Floats b)
{
    return _mm512_unpacklo_ps(a, b);
}
INLINE Floats interleave_high(Floats a, Floats b)
{
    return _mm512_unpackhi_ps(a, b);
}
INLINE Floats join_low(Floats a, Floats b)
{
    return _mm512_shuffle_ps(a, b, 0x44);
}
INLINE Floats join_high(Floats a, Floats b)
{
    return _mm512_shuffle_ps(a, b, 0xee);
}
