/* A direction in 32 bits, good to 0.004 degrees, by octahedral encoding: a point on an octahedron that is
 * unfolded into a square. */
#pragma once

#include "base/memory.h"
#include "base/vectors.h"

typedef uint32_t PackedNormal;

enum { PACKED_ONE = 32767 };

static inline PackedNormal normal_pack(Double3 direction)
{
    double size = fabs(direction.x) + fabs(direction.y) + fabs(direction.z);
    double scale = size > 0 ? 1 / size : 0;
    double u = direction.x * scale;
    double v = direction.y * scale;
    if (direction.z < 0) {
        double folded = copysign(1 - fabs(v), u);
        v = copysign(1 - fabs(u), v);
        u = folded;
    }
    return (uint32_t)((u + 1) * PACKED_ONE + 0.5) << 16 | (uint32_t)((v + 1) * PACKED_ONE + 0.5);
}

static inline Float3 normal_unpack(PackedNormal packed)
{
    float u = (float)((int)(packed >> 16) - PACKED_ONE);
    float v = (float)((int)(packed & 0xffff) - PACKED_ONE);
    float z = PACKED_ONE - fabsf(u) - fabsf(v);
    float x = u - copysignf(MAX(-z, 0), u);
    float y = v - copysignf(MAX(-z, 0), v);
    float scale = 1 / sqrtf(x * x + y * y + z * z);
    return (Float3){{x * scale, y * scale, z * scale}};
}
