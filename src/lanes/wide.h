/* Several lanes, in the compiler's vector extensions. Included by lanes.h. portable.h says what each
 * instruction set's own operations do. Here a Mask can also be negated with ~. */
#pragma once

#if defined(LANES_AVX512)
#define LANES 16
#define LANES_NAME(name) name##_avx512
#elif defined(LANES_AVX2)
#define LANES 8
#define LANES_NAME(name) name##_avx2
#else
#define LANES 4
#define LANES_NAME(name) name##_portable
#endif

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t Uints __attribute__((vector_size(4 * LANES)));

/* Four floats that lie together in memory, for each lane. */
typedef struct Rows {
    Floats x, y, z, w;
} Rows;

/* Where each lane's row starts: in floats, or in another unit. */
typedef struct Offsets {
    uint32_t lane[LANES];
} Offsets;

#if defined(LANES_AVX512)
#include "lanes/avx512.h"
#else
/* AVX-512 has registers for masks. In the other sets, a true lane has all its bits set. */
typedef Ints Mask;

INLINE Mask floats_less(Floats a, Floats b)
{
    return a < b;
}
INLINE Mask floats_at_most(Floats a, Floats b)
{
    return a <= b;
}
INLINE Mask floats_equal(Floats a, Floats b)
{
    return a == b;
}
INLINE Mask ints_less(Ints a, Ints b)
{
    return a < b;
}
INLINE Mask ints_equal(Ints a, Ints b)
{
    return a == b;
}

#ifdef LANES_AVX2
#include "lanes/avx2.h"
#else
#include "lanes/portable.h"
#endif
#endif

INLINE Floats floats(float value)
{
    return value - (Floats){0};
}

INLINE Ints ints(int32_t value)
{
    return value - (Ints){0};
}

INLINE int32_t ints_first(Ints value)
{
    return value[0];
}

INLINE Uints bits_of(Floats value)
{
    return (Uints)value;
}

INLINE Floats floats_of_bits(Uints bits)
{
    return (Floats)bits;
}

INLINE Floats floats_load(const float *from)
{
    Floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE Ints ints_load(const void *from)
{
    Ints value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void floats_store(float *to, Floats value)
{
    memcpy(to, &value, sizeof value);
}

INLINE void ints_store(void *to, Ints value)
{
    memcpy(to, &value, sizeof value);
}

/* 0, 1, 2, ... */
INLINE Ints lane_numbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return ints_load(numbers);
}

INLINE Floats to_floats(Ints value)
{
    return __builtin_convertvector(value, Floats);
}

/* Toward zero. CPUs disagree on what does not fit, so the caller makes sure that it does. */
INLINE Ints to_ints(Floats value)
{
    return __builtin_convertvector(value, Ints);
}

/* For sums that may overflow in lanes whose result is not used. */
INLINE Ints wrapping_add(Ints a, Ints b)
{
    return (Ints)((Uints)a + (Uints)b);
}

/* Each half of each lane, times itself. */
INLINE Uints halves_squared(Uints value)
{
    typedef uint16_t Halves __attribute__((vector_size(4 * LANES)));
    return (Uints)((Halves)value * (Halves)value);
}

INLINE Ints ints_select(Mask mask, Ints yes, Ints no)
{
    return (Ints)floats_select(mask, (Floats)yes, (Floats)no);
}

INLINE bool mask_any(Mask mask)
{
    return mask_bits(mask) != 0;
}

INLINE bool mask_all(Mask mask)
{
    return mask_bits(mask) == (1u << LANES) - 1;
}

/* The first `count` lanes. */
INLINE Mask mask_first(size_t count)
{
    return ints_less(lane_numbers(), ints(count < LANES ? (int32_t)count : LANES));
}

/* The lowest lane of mask_bits(). To visit all: for (bits = mask_bits(m); bits; bits &= bits - 1). */
INLINE int first_lane(unsigned bits)
{
    return __builtin_ctz(bits);
}

INLINE void offsets_set(Offsets *offsets, Ints starts)
{
    lanes_spill(offsets->lane, starts);
    /* Reading lanes back from memory is cheaper than the extractions that compilers would choose. */
    __asm__("" : "+m"(*offsets));
}

/* The same row in every lane. */
INLINE Rows rows_broadcast(const float *row)
{
    return (Rows){floats(row[0]), floats(row[1]), floats(row[2]), floats(row[3])};
}

/* Turns each 4 by 4 block about its diagonal. */
INLINE Rows rows_transpose(Rows rows)
{
    Floats xy_low = interleave_low(rows.x, rows.y);
    Floats xy_high = interleave_high(rows.x, rows.y);
    Floats zw_low = interleave_low(rows.z, rows.w);
    Floats zw_high = interleave_high(rows.z, rows.w);
    return (Rows){join_low(xy_low, zw_low), join_high(xy_low, zw_low), join_low(xy_high, zw_high),
                  join_high(xy_high, zw_high)};
}

INLINE Rows rows_load_by(const void *base, const Offsets *at, size_t unit)
{
    return rows_transpose((Rows){quads_load(base, at->lane, unit), quads_load(base, at->lane + 1, unit),
                                 quads_load(base, at->lane + 2, unit), quads_load(base, at->lane + 3, unit)});
}

/* Four values a lane for the price of one gather instruction, on any CPU. */
INLINE Rows rows_load(const float *base, const Offsets *at)
{
    return rows_load_by(base, at, sizeof *base);
}

/* Reads lane i's row at `from + i * stride`. */
INLINE Rows rows_load_run(const float *from, uint32_t stride)
{
    Offsets at;
    for (uint32_t lane = 0; lane < LANES; lane++)
        at.lane[lane] = lane * stride;
    return rows_load(from, &at);
}

/* Writes lane i's row at `to + i * stride`. */
INLINE void rows_store(float *to, size_t stride, Rows rows)
{
    rows = rows_transpose(rows);
    quads_store(to, 4 * stride, rows.x);
    quads_store(to + stride, 4 * stride, rows.y);
    quads_store(to + 2 * stride, 4 * stride, rows.z);
    quads_store(to + 3 * stride, 4 * stride, rows.w);
}

/* Writes each lane's `x` and `y`, lane after lane. */
INLINE void pairs_store(void *to, Floats x, Floats y)
{
    quads_store(to, 8, interleave_low(x, y));
    quads_store((float *)to + 4, 8, interleave_high(x, y));
}
