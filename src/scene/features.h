/* The feature edges of a scene's geometries, each found when it is first asked for. */
#pragma once

#include "mesh/feature_edges.h"
#include "scene/scene.h"

/* Starts zeroed. */
typedef struct Features {
    ARRAY(FeatureEdges) of; /* for each of the asset's geometries, and then for each draw of another */
    Indices is_known;
    uint64_t asset_id, version;
} Features;

/* In the draw's own coordinates. They last until the next call. NULL when memory runs out. */
const FeatureEdges *features_of(Features *features, const Scene *scene, const Draw *draw, Pool *pool);
void features_free(Features *features);
