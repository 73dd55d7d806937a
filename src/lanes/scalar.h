/* One lane: what the shaders' operations mean, in plain C. Included by lanes.h. */
#pragma once

#include <math.h>

#define LANES 1

typedef float Floats;
typedef int32_t Ints;
typedef uint32_t Uints;
typedef bool Mask;

/* Four floats that lie together in memory, and where they start. */
typedef struct Rows {
    Floats x, y, z, w;
} Rows;

typedef struct Offsets {
    uint32_t lane[LANES];
} Offsets;

#define floats(value) ((float)(value))
#define ints(value) ((int32_t)(value))
#define to_floats(value) ((float)(value))
#define to_ints(value) ((int32_t)(value))
#define ints_first(value) (value)

#define floats_less(a, b) ((a) < (b))
#define floats_at_most(a, b) ((a) <= (b))
#define floats_equal(a, b) ((a) == (b))
#define ints_equal(a, b) ((a) == (b))
#define mask_any(mask) (mask)
#define mask_all(mask) (mask)
#define floats_select(mask, yes, no) ((mask) ? (yes) : (no))
#define ints_select(mask, yes, no) ((mask) ? (yes) : (no))
#define floats_sqrt(value) sqrtf(value)

INLINE float floats_min(float a, float b)
{
    return a < b ? a : b;
}

INLINE float floats_max(float a, float b)
{
    return a > b ? a : b;
}

INLINE int32_t ints_min(int32_t a, int32_t b)
{
    return a < b ? a : b;
}

INLINE int32_t halves_dot(uint32_t a, uint32_t b)
{
    return (int16_t)a * (int16_t)b + (int16_t)(a >> 16) * (int16_t)(b >> 16);
}

INLINE uint32_t halves_squared(uint32_t value)
{
    return (uint16_t)(value * value) | (value >> 16) * (value >> 16) << 16;
}

INLINE uint32_t bits_of(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

INLINE float floats_of_bits(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

INLINE void offsets_set(Offsets *offsets, int32_t start)
{
    offsets->lane[0] = (uint32_t)start;
}

INLINE Rows rows_load_by(const void *base, const Offsets *at, size_t unit)
{
    Rows rows;
    memcpy(&rows, (const char *)base + at->lane[0] * unit, sizeof rows);
    return rows;
}

INLINE Rows rows_load(const float *base, const Offsets *at)
{
    return rows_load_by(base, at, sizeof *base);
}
