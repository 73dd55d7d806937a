/* Cutting one geometry with a plane, in its own coordinates. */
#pragma once

#include "asset/geometry.h"

/* Where dot(normal, P) >= offset, all is cut away. */
typedef struct CutPlane {
    Double3 normal;
    double offset;
} CutPlane;

/* Starts zeroed, and keeps its memory. Only the clusters that the plane passes through are copied. */
typedef struct Cutting {
    Geometry kept;         /* the original, with those and the ones beyond left out */
    Geometry pieces;       /* what is left of them, and of all lines */
    Indices origins;       /* for each triangle of `pieces`, the original's */
    ARRAY(Float3) outline; /* in pairs, with the solid on the left as seen from the side that is cut away */

    Indices crossed; /* for each pair, the original's triangle */
    ARRAY(bool) left_out;
    ARRAY(struct PieceCorner) corners;
    Bytes memory;
} Cutting;

/* False when memory runs out. */
bool geometry_cut(Cutting *cutting, const Geometry *whole, CutPlane plane);
void cutting_free(Cutting *cutting);
/* The least and the most by which a box's points are beyond the plane. */
void cut_plane_span(CutPlane plane, Double3 centre, Double3 reach, double span[2]);
