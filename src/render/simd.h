/* The instruction sets that the tiled renderer is compiled for. */
#pragma once

#include <stdbool.h>

typedef enum Simd { SIMD_AUTO, SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512 } Simd;

/* In the order of the enum, then NULL. */
extern const char *const SIMD_NAMES[];

bool simd_supported(Simd simd);

/* For SIMD_AUTO, the widest that this CPU has. */
Simd simd_resolve(Simd simd);

/* Of the things that are compiled for each set, and named so, the one for this. */
#ifdef __x86_64__
#define SIMD_CHOOSE(simd, name) \
    ((simd) == SIMD_AVX512 ? name##_avx512 : (simd) == SIMD_AVX2 ? name##_avx2 : name##_portable)
#else
#define SIMD_CHOOSE(simd, name) ((void)(simd), name##_portable)
#endif
