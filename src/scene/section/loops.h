/* The solid face of a section: from the lines in which a plane meets the triangles, to trapezoids between
 * them. */
#pragma once

#include "base/memory.h"
#include "base/vectors.h"

/* In the plane. The solid is on one and the same side of each. */
typedef struct Segment {
    Float2 ends[2];
} Segment;

typedef ARRAY(Segment) Segments;

typedef struct Trapezoid {
    float low, high;         /* in y */
    float left[2], right[2]; /* x at each */
} Trapezoid;

typedef ARRAY(Trapezoid) Trapezoids;

/* Keeps the segments that form closed loops, with ends that are within `tolerance` made one. False when
 * memory runs out. */
bool keep_closed_loops(Segments *segments, double tolerance);
typedef enum Filling { FILLED, FILLING_OUT_OF_MEMORY, FILLING_OVER_LIMIT } Filling;

/* Adds trapezoids that cover what the loops wind round, by the nonzero winding rule: so a hollow stays open,
 * and parts within or across each other are solid. It gives up after a thousand million steps, which takes
 * loops that cross each other millions of times. */
Filling fill_loops(const Segments *segments, Trapezoids *trapezoids);
