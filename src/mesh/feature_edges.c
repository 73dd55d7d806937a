#include "mesh/feature_edges.h"

#include "mesh/fans.h"
#include "mesh/seams.h"
#include "mesh/weld.h"

/* Cosines of the angle between two faces: 35 degrees, which is under a chamfer's; and next to none. */
static const double CREASE = 0.82;
static const double COPLANAR = 1 - 1e-9;

static Double3 normal_beside(const Fan *fan, size_t edge)
{
    return double3_unit(mesh_cross(fan->mesh, fan->corners.items[fan->edges.items[edge].item / 2] / 3));
}

/* Each edge is seen from both its ends, and kept by the one with the lower number. */
static bool sort_fan(void *context, Fan *fan, int worker)
{
    FeatureEdges *found = (FeatureEdges *)context + worker;
    if (!fan_sort_edges(fan))
        return false;
    const Keyed *edges = fan->edges.items;
    uint32_t own = fan->welded[fan->mesh->corners[CHANNEL_POSITION].items[fan->corners.items[0]]];
    for (size_t first = 0, end = 0; first < fan->edges.count; first = end) {
        while (end < fan->edges.count && edges[end].key == edges[first].key)
            end++;
        if (edges[first].key < own)
            continue;
        Edge edge = {{fan->mesh->positions.items[own], fan->mesh->positions.items[edges[first].key]}};
        Double3 a = normal_beside(fan, first);
        /* A neighbour that is wound the other way runs along the edge in the same direction. */
        Double3 b = double3_scale(normal_beside(fan, end - 1),
                                  edges[first].item % 2 == edges[end - 1].item % 2 ? -1 : 1);
        double cosine = end - first == 2 ? double3_dot(a, b) : -1;
        bool has_area = double3_length(a) > 0.5 && double3_length(b) > 0.5;
        if (has_area && cosine < COPLANAR &&
            !(cosine < CREASE ? ARRAY_PUSH(found->sharp, edge)
                              : ARRAY_PUSH(found->smooth, (SmoothEdge){edge, {float3_of(a), float3_of(b)}})))
            return false;
    }
    return true;
}

bool find_feature_edges(const Mesh *mesh, Pool *pool, FeatureEdges *edges)
{
    FeatureEdges found[MAX_WORKERS] = {0};
    uint32_t *links = memory_new(3 * mesh_triangle_count(mesh), sizeof *links);
    uint32_t *welded = weld_positions(mesh, pool);
    bool ok = links && welded && seams_close(mesh, welded, pool) &&
              fans_visit(&(FanTour){mesh, welded, NULL, links, sort_fan, found}, pool);
    for (FeatureEdges *own = found; own < found + pool_size(pool); own++) {
        ok = ok && ARRAY_APPEND(edges->sharp, own->sharp.items, own->sharp.count) &&
             ARRAY_APPEND(edges->smooth, own->smooth.items, own->smooth.count);
        feature_edges_free(own);
    }
    free(welded);
    free(links);
    return ok;
}

void feature_edges_free(FeatureEdges *edges)
{
    ARRAY_FREE(edges->sharp);
    ARRAY_FREE(edges->smooth);
}
