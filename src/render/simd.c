#include "render/simd.h"

#include <stddef.h>

const char *const SIMD_NAMES[] = {"auto", "portable", "avx2", "avx512", NULL};

bool simd_supported(Simd simd)
{
#ifdef __x86_64__
    bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (simd == SIMD_AVX2)
        return avx2;
    if (simd == SIMD_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
#endif
    return simd == SIMD_AUTO || simd == SIMD_PORTABLE;
}

Simd simd_resolve(Simd simd)
{
    if (simd != SIMD_AUTO)
        return simd;
    if (simd_supported(SIMD_AVX512))
        return SIMD_AVX512;
    return simd_supported(SIMD_AVX2) ? SIMD_AVX2 : SIMD_PORTABLE;
}
