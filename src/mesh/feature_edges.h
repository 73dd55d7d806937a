/* The edges that a draughtsman would draw: creases and boundaries always, and smooth edges where they are on
 * the outline. */
#pragma once

#include "mesh/boundary.h"

/* It is on the outline if one of its two faces looks toward the eye, and the other away. */
typedef struct SmoothEdge {
    Edge edge;
    Float3 normals[2];
} SmoothEdge;

typedef struct FeatureEdges {
    Edges sharp;
    ARRAY(SmoothEdge) smooth;
} FeatureEdges;

/* Adds them. False when memory runs out. */
bool find_feature_edges(const Mesh *mesh, Pool *pool, FeatureEdges *edges);
void feature_edges_free(FeatureEdges *edges);
