/* Allocation and growing arrays. Whatever is allocated here is released with free().
 * Nearly every file includes this one, and takes from it the parts of the C library that all of them use. */
#pragma once

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

/* For a parameter that a callback has no use for. */
#define UNUSED __attribute__((unused))

#define NO_INDEX UINT32_MAX

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Sets the allocator up for this program. To be called first. */
void memory_tune(void);

/* Zeroed, or NULL. A cache line of slack follows, so that a vector load may start at the last item. */
void *memory_new(size_t count, size_t size);

/* In bytes: the process's limit on its address space or data (ulimit -v or -d), or INFINITY; what counts
 * against it now; and what the last allocation that failed would have brought that to. */
double memory_limit(void);
double memory_in_use(void);
double memory_last_refused(void);

/* An array that starts zeroed and grows. The macros that may allocate are false when memory runs out. */
#define ARRAY(Type)             \
    struct {                    \
        Type *items;            \
        size_t count, capacity; \
    }

#define ARRAY_RESERVE(array, total)                    \
    (((array).items && (total) <= (array).capacity) || \
     memory_grow(&(array).items, &(array).capacity, total, sizeof *(array).items))

#define ARRAY_PUSH(array, ...) \
    (ARRAY_RESERVE(array, (array).count + 1) && ((array).items[(array).count++] = (__VA_ARGS__), true))

/* New items are left as they are found. */
#define ARRAY_RESIZE(array, total) (ARRAY_RESERVE(array, total) && ((array).count = (total), true))

#define ARRAY_APPEND(array, from, more)              \
    (ARRAY_RESERVE(array, (array).count + (more)) && \
     (memory_append((array).items, &(array).count, from, more, sizeof *(array).items), true))

#define ARRAY_FREE(array) (free((array).items), (array).items = NULL, (array).count = (array).capacity = 0)

typedef ARRAY(uint32_t) Indices;
typedef ARRAY(char) Bytes;

/* Lengthens it to `count` with `filler`. */
bool indices_pad(Indices *indices, size_t count, uint32_t filler);

/* For the macros above. */
bool memory_grow(void *items_pointer, size_t *capacity, size_t total, size_t size);
void memory_append(void *items, size_t *count, const void *from, size_t more, size_t size);
