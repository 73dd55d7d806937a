/* Numbers in binary files, at any alignment and in either byte order. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline uint16_t read_u16(const void *at, bool big_endian)
{
    uint16_t value;
    memcpy(&value, at, sizeof value);
    return big_endian == HOST_IS_BIG_ENDIAN ? value : __builtin_bswap16(value);
}

static inline uint32_t read_u32(const void *at, bool big_endian)
{
    uint32_t value;
    memcpy(&value, at, sizeof value);
    return big_endian == HOST_IS_BIG_ENDIAN ? value : __builtin_bswap32(value);
}

static inline uint64_t read_u64(const void *at, bool big_endian)
{
    uint64_t value;
    memcpy(&value, at, sizeof value);
    return big_endian == HOST_IS_BIG_ENDIAN ? value : __builtin_bswap64(value);
}

static inline float read_f32(const void *at, bool big_endian)
{
    float value;
    memcpy(&value, &(uint32_t){read_u32(at, big_endian)}, sizeof value);
    return value;
}

static inline double read_f64(const void *at, bool big_endian)
{
    double value;
    memcpy(&value, &(uint64_t){read_u64(at, big_endian)}, sizeof value);
    return value;
}

/* IEEE 754's half precision: a sign, 5 bits of exponent and 10 of fraction. */
static inline double read_f16(const void *at, bool big_endian)
{
    uint16_t bits = read_u16(at, big_endian);
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31)
        size = fraction == 0 ? INFINITY : NAN;
    return bits >> 15 ? -size : size;
}

/* `type` is 'f', 'i' or 'u', for floats and signed and unsigned integers. */
static inline bool number_type_exists(char type, size_t size)
{
    return type == 'f' ? size == 2 || size == 4 || size == 8
                       : (type == 'i' || type == 'u') && (size == 1 || size == 2 || size == 4 || size == 8);
}

static inline double read_number(const void *at, char type, size_t size, bool big_endian)
{
    if (type == 'f' && size == 2)
        return read_f16(at, big_endian);
    if (type == 'f')
        return size == 4 ? read_f32(at, big_endian) : read_f64(at, big_endian);
    uint64_t bits = size == 1   ? *(const uint8_t *)at
                    : size == 2 ? read_u16(at, big_endian)
                    : size == 4 ? read_u32(at, big_endian)
                                : read_u64(at, big_endian);
    size_t spare = 64 - 8 * size;
    return type == 'u' ? (double)bits : (double)((int64_t)(bits << spare) >> spare);
}
