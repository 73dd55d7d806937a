/* Where a click of the ruler would land: on a corner, a point of a cloud, the centre of a round edge, or the
 * surface. */
#pragma once

#include "app/stage.h"
#include "scene/circles.h"

/* Starts zeroed. */
typedef struct RoundEdges {
    Arcs arcs;
    uint64_t version; /* of the scene that they are of */
} RoundEdges;

typedef struct Aim {
    Double3 point;  /* in the file's coordinates */
    const Arc *arc; /* whose centre that is, or NULL */
} Aim;

/* False if the pointer is on nothing. */
bool aim_at_pointer(RoundEdges *edges, const Stage *stage, Aim *aim);
