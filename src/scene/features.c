#include "scene/features.h"

static void keep_first(Features *features, size_t count)
{
    while (features->of.count > count)
        feature_edges_free(&features->of.items[--features->of.count]);
    features->is_known.count = MIN(features->is_known.count, count);
}

/* A CAD model's own edges take the place of its creases. */
static bool find(const Geometry *geometry, FeatureEdges *edges, Pool *pool)
{
    Mesh mesh;
    bool ok = geometry_as_mesh(geometry, &mesh) &&
              (geometry->triangle_count == 0 || find_feature_edges(&mesh, pool, edges));
    free(mesh.corners[CHANNEL_POSITION].items);
    if (geometry->edges.count > 0)
        edges->sharp.count = 0;
    return ok && ARRAY_APPEND(edges->sharp, geometry->edges.items, geometry->edges.count);
}

const FeatureEdges *features_of(Features *features, const Scene *scene, const Draw *draw, Pool *pool)
{
    const Asset *asset = scene->asset;
    if (features->version != scene->version)
        keep_first(features, features->asset_id == asset->id ? asset->geometries.count : 0);
    features->asset_id = asset->id;
    features->version = scene->version;
    size_t number = asset_geometry_number(asset, draw->geometry);
    number = number < asset->geometries.count ? number
                                              : asset->geometries.count + (size_t)(draw - scene->draws.items);
    while (features->of.count <= number)
        if (!ARRAY_PUSH(features->of, (FeatureEdges){0}))
            return NULL;
    if (!indices_pad(&features->is_known, number + 1, false))
        return NULL;
    FeatureEdges *edges = &features->of.items[number];
    if (!features->is_known.items[number] &&
        !(features->is_known.items[number] = find(draw->geometry, edges, pool))) {
        feature_edges_free(edges);
        return NULL;
    }
    return edges;
}

void features_free(Features *features)
{
    keep_first(features, 0);
    ARRAY_FREE(features->of);
    ARRAY_FREE(features->is_known);
}
