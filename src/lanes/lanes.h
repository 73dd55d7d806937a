/* Floats and Ints hold LANES numbers each. C's operators work on them lane by lane, and mix them with
 * scalars.
 *
 * Code that includes this is compiled once per instruction set; and for the textbook renderer with one lane,
 * where Floats is plain float. Every operation gives the same bits in each: there is no fused multiply-add,
 * and no hardware approximation. A Mask has one truth per lane, and combines with & and |. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Vectors only stay in registers if the functions that pass them are inlined. And GCC drops a call to a
 * function that only prefetches, unless it is inlined first. */
#ifdef __OPTIMIZE__
#define INLINE static inline __attribute__((always_inline))
#else
#define INLINE static inline
#endif

/* For the few that are too long for that. */
#define OUTLINE static __attribute__((noinline, unused))

#ifdef LANES_SCALAR
#include "lanes/scalar.h"
#else
#include "lanes/wide.h"
#endif
