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
INLINE Vec3s vec3s_same(Floats level)
{
    return (Vec3s){level, level, level};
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
/* From `a`, `s` times along `b`. */
INLINE Vec3s vec3s_step(Vec3s a, Vec3s b, Floats s)
{
    return vec3s_add(a, vec3s_scale(b, s));
}

INLINE Vec3s vec3s_lerp(Vec3s from, Vec3s to, Floats fraction)
{
    return vec3s_step(from, vec3s_sub(to, from), fraction);
}

INLINE Vec3s vec3s_select(Mask mask, Vec3s yes, Vec3s no)
{
    return (Vec3s){floats_select(mask, yes.x, no.x), floats_select(mask, yes.y, no.y),
                   floats_select(mask, yes.z, no.z)};
}

/* The matrix with these columns, times `v`. */
INLINE Vec3s vec3s_turn(const Float3 columns[3], Vec3s v)
{
    return vec3s_step(vec3s_step(vec3s_scale(vec3s_all(columns[0]), v.x), vec3s_all(columns[1]), v.y),
                      vec3s_all(columns[2]), v.z);
}

INLINE Vec3s vec3s_min(Vec3s a, Vec3s b)
{
    return (Vec3s){floats_min(a.x, b.x), floats_min(a.y, b.y), floats_min(a.z, b.z)};
}

INLINE Vec3s vec3s_max(Vec3s a, Vec3s b)
{
    return (Vec3s){floats_max(a.x, b.x), floats_max(a.y, b.y), floats_max(a.z, b.z)};
}

INLINE Floats vec3s_largest(Vec3s a)
{
    return floats_max(floats_max(a.x, a.y), a.z);
}

INLINE Floats vec3s_dot(Vec3s a, Vec3s b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
/* The mirror image of `v` about a unit normal. */
INLINE Vec3s vec3s_mirror(Vec3s v, Vec3s normal)
{
    return vec3s_sub(vec3s_scale(normal, 2 * vec3s_dot(normal, v)), v);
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
INLINE Vec3s vec3s_mean(Vec3s a, Vec3s b, Vec3s c)
{
    return vec3s_step(a, vec3s_add(vec3s_sub(b, a), vec3s_sub(c, a)), floats(1.0f / 3));
}
