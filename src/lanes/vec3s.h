/* A point, direction or colour in each lane. */
#pragma once

#include "base/vectors.h"
#include "lanes/maths.h"

typedef struct Vec3s {
    Floats x, y, z;
} Vec3s;

INLINE Vec3s vec3s_all(Float3 v)
{
    return (Vec3s){floats(v.x), floats(v.y), floats(v.z)};
}
INLINE Vec3s vec3s_grey(float level)
{
    return (Vec3s){floats(level), floats(level), floats(level)};
}
INLINE Vec3s vec3s_of_rows(Rows rows)
{
    return (Vec3s){rows.x, rows.y, rows.z};
}
INLINE Vec3s vec3s_add(Vec3s a, Vec3s b)
{
    return (Vec3s){a.x + b.x, a.y + b.y, a.z + b.z};
}
INLINE Vec3s vec3s_sub(Vec3s a, Vec3s b)
{
    return (Vec3s){a.x - b.x, a.y - b.y, a.z - b.z};
}
INLINE Vec3s vec3s_mul(Vec3s a, Vec3s b)
{
    return (Vec3s){a.x * b.x, a.y * b.y, a.z * b.z};
}
INLINE Vec3s vec3s_scale(Vec3s a, Floats s)
{
    return (Vec3s){a.x * s, a.y * s, a.z * s};
}
INLINE Floats vec3s_dot(Vec3s a, Vec3s b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
INLINE Vec3s vec3s_abs(Vec3s a)
{
    return (Vec3s){floats_abs(a.x), floats_abs(a.y), floats_abs(a.z)};
}

INLINE Vec3s vec3s_cross(Vec3s a, Vec3s b)
{
    return (Vec3s){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The zero vector stays as it is. */
INLINE Vec3s vec3s_normalize(Vec3s a)
{
    return vec3s_scale(a, floats_inverse_sqrt(vec3s_dot(a, a)));
}

INLINE Vec3s vec3s_saturate(Vec3s a)
{
    return (Vec3s){floats_clamp(a.x, 0, 1), floats_clamp(a.y, 0, 1), floats_clamp(a.z, 0, 1)};
}

/* Written so that the mean of three equal values is exactly that value. */
INLINE Vec3s vec3s_mean(const Vec3s v[3])
{
    return vec3s_add(v[0],
                     vec3s_scale(vec3s_add(vec3s_sub(v[1], v[0]), vec3s_sub(v[2], v[0])), floats(1.0f / 3)));
}
