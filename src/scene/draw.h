/* One copy, or instance, of one geometry. */
#pragma once

#include "asset/geometry.h"
#include "asset/transform.h"

typedef struct Draw {
    const Geometry *geometry; /* borrowed from the asset or the scene */
    Transform transform;      /* from the geometry's stored coordinates to the scene's */
    bool is_moved;            /* the transform is not the identity */
    bool is_mirrored;         /* so its fronts run clockwise */
    uint32_t node;
    /* Clusters are numbered through the whole scene, and so are triangles, CLUSTER_TRIANGLES to each. */
    uint32_t first_cluster, first_point_cluster;
} Draw;
