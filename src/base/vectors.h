/* Single points, directions and colours. Meshes are stored in cglm's floats. Cameras, lights and measures
 * are in the file's own coordinates, which on a map need doubles. */
#pragma once

#include <cglm/types-struct.h>
#include <math.h>
#include <stdbool.h>

typedef vec2s Float2;
typedef vec3s Float3;

typedef struct Float4 {
    Float3 xyz;
    float w;
} Float4;

typedef struct Double3 {
    double x, y, z;
} Double3;

static inline bool float3_is_finite(Float3 v)
{
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}
static inline Float3 float3_of(Double3 v)
{
    return (Float3){{(float)v.x, (float)v.y, (float)v.z}};
}
static inline Double3 double3_of(Float3 v)
{
    return (Double3){v.x, v.y, v.z};
}
static inline Double3 double3_add(Double3 a, Double3 b)
{
    return (Double3){a.x + b.x, a.y + b.y, a.z + b.z};
}
static inline Double3 double3_sub(Double3 a, Double3 b)
{
    return (Double3){a.x - b.x, a.y - b.y, a.z - b.z};
}
static inline Double3 double3_scale(Double3 a, double s)
{
    return (Double3){a.x * s, a.y * s, a.z * s};
}

/* From `a`, `s` times along `b`. */
static inline Double3 double3_step(Double3 a, Double3 b, double s)
{
    return double3_add(a, double3_scale(b, s));
}
static inline double double3_dot(Double3 a, Double3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline double double3_length(Double3 a)
{
    return sqrt(double3_dot(a, a));
}

static inline Double3 double3_cross(Double3 a, Double3 b)
{
    return (Double3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* The cross product of two edges: the triangle's normal, as long as twice its area. */
static inline Double3 triangle_cross(Double3 a, Double3 b, Double3 c)
{
    return double3_cross(double3_sub(b, a), double3_sub(c, a));
}

/* The zero vector stays as it is. */
static inline Double3 double3_unit(Double3 a)
{
    double length = double3_length(a);
    return length > 0 ? (Double3){a.x / length, a.y / length, a.z / length} : a;
}

/* A point so far away that its square overflows a float is brought in along its direction. */
static inline Double3 within_reach(Double3 point)
{
    return double3_dot(point, point) > 1e30 ? double3_scale(double3_unit(point), 1e15) : point;
}

static inline double radians(double degrees)
{
    return degrees * (M_PI / 180);
}

/* Counter-clockwise as seen from the tip of the unit `axis` (Rodrigues' formula). */
static inline Double3 double3_turn(Double3 v, Double3 axis, double degrees)
{
    double c = cos(radians(degrees));
    Double3 around = double3_step(double3_scale(v, c), double3_cross(axis, v), sin(radians(degrees)));
    return double3_step(around, axis, double3_dot(axis, v) * (1 - c));
}

typedef enum Axis { AXIS_X, AXIS_MINUS_X, AXIS_Y, AXIS_MINUS_Y, AXIS_Z, AXIS_MINUS_Z, AXIS_AUTOMATIC } Axis;

static inline Double3 axis_direction(Axis axis)
{
    static const Double3 directions[] = {{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0},
                                         {0, 0, 1}, {0, 0, -1}, {0, 1, 0}};
    return directions[axis];
}

/* Up to four numbers that the user may leave out. */
typedef struct Optional {
    bool given;
    double value[4];
} Optional;

static inline Double3 optional_triple(Optional optional)
{
    return (Double3){optional.value[0], optional.value[1], optional.value[2]};
}

static inline Optional optional_of(Double3 triple)
{
    return (Optional){true, {triple.x, triple.y, triple.z}};
}
