/* Radix sorting of items by 32-bit keys, and plain sorting of a few numbers. */
#pragma once

#include "base/memory.h"
#include "base/pool.h"

typedef struct Keyed {
    uint32_t key, item;
} Keyed;

typedef ARRAY(Keyed) KeyedList;

/* Sorts by rising key; equal keys keep their order. `spare` is working memory, and may trade places with
 * `list`. `pool` may be NULL. False when memory runs out. */
bool sort_by_key(KeyedList *list, KeyedList *spare, Pool *pool);

/* In rising order. None may be NaN. */
void sort_floats(float *values, size_t count);
void sort_doubles(double *values, size_t count);

/* A key that rises as the float does. */
static inline uint32_t key_of_float(float value)
{
    uint32_t bits;
    value += 0.0f; /* -0 becomes 0 */
    memcpy(&bits, &value, sizeof bits);
    return bits >> 31 ? ~bits : bits | 0x80000000u;
}

static inline float float_of_key(uint32_t key)
{
    uint32_t bits = key >> 31 ? key & 0x7fffffffu : ~key;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}
