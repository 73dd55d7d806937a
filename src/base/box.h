/* Boxes along the axes, and where a model's floats stand in its file's coordinates. */
#pragma once

#include "base/memory.h"
#include "base/vectors.h"

typedef struct Box {
    Float3 low, high;
} Box;

#define EMPTY_BOX ((Box){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}})

static inline bool box_is_empty(Box box)
{
    return !(box.low.x <= box.high.x);
}

static inline Box box_join(Box a, Box b)
{
    for (int axis = 0; axis < 3; axis++) {
        a.low.raw[axis] = MIN(b.low.raw[axis], a.low.raw[axis]);
        a.high.raw[axis] = MAX(b.high.raw[axis], a.high.raw[axis]);
    }
    return a;
}

static inline Box box_with(Box box, Float3 point)
{
    return box_join(box, (Box){point, point});
}

static inline bool box_holds(Box box, Double3 point)
{
    return point.x >= box.low.x && point.y >= box.low.y && point.z >= box.low.z && point.x <= box.high.x &&
           point.y <= box.high.y && point.z <= box.high.z;
}

static inline Double3 box_centre(Box box)
{
    return double3_scale(double3_add(double3_of(box.low), double3_of(box.high)), 0.5);
}

static inline Double3 box_size(Box box)
{
    return double3_sub(double3_of(box.high), double3_of(box.low));
}

/* Of a sphere about its centre. Never zero. */
static inline double box_radius(Box box)
{
    double radius = double3_length(box_size(box)) / 2;
    return radius > 0 ? radius : 1;
}

/* One of the eight, with a bit for each axis. */
static inline Double3 box_corner(Box box, int corner)
{
    return (Double3){(corner & 1 ? box.high : box.low).x, (corner & 2 ? box.high : box.low).y,
                     (corner & 4 ? box.high : box.low).z};
}

/* Stored positions are floats, so they are kept near zero and of moderate size:
 * stored = (position in the file - origin) * scale. */
typedef struct Placement {
    Double3 origin;
    double scale;
} Placement;

static inline Double3 placement_to_stored(const Placement *placement, Double3 in_file)
{
    return double3_scale(double3_sub(in_file, placement->origin), placement->scale);
}

static inline Double3 placement_to_file(const Placement *placement, Double3 stored)
{
    return double3_step(placement->origin, stored, 1 / placement->scale);
}

/* Whether a model is so far from zero, for its size, that floats lose its detail. */
static inline bool is_far_off(Double3 centre, double size)
{
    /* Up to here, 18 of a float's 24 bits still describe the model. */
    enum { SIZES_AWAY = 64 };
    return double3_length(centre) > SIZES_AWAY * size;
}

/* For a huge or tiny model a power of two, which is exact, so that products of lengths fit in floats. */
static inline double moderating_scale(double size)
{
    return size > 0 && isfinite(size) && (size <= 0x1p-4 || size >= 0x1p20) ? ldexp(1, -ilogb(size)) : 1;
}
