#include "scene/scene.h"

#include "scene/outline.h"
#include "scene/strays.h"
#include "scene/subset.h"

/* A triangle's number must leave its top bit free. */
enum { MAX_CLUSTERS = INT32_MAX >> CLUSTER_SHIFT };

bool scene_create(Scene *scene, const Asset *asset, Pool *pool)
{
    *scene = (Scene){.asset = asset,
                     .placement = asset->placement,
                     .hidden = memory_new(asset->graph.nodes.count, sizeof(bool))};
    return scene->hidden && scene_pose(scene, REST_POSE, pool);
}

static void forget_subsets(Scene *scene)
{
    for (size_t i = 0; scene->subsets && i < scene->asset->geometries.count; i++)
        geometry_free(&scene->subsets[i]);
    free(scene->subsets);
    scene->subsets = NULL;
}

void scene_free(Scene *scene)
{
    for (size_t i = 0; i < scene->deformed.count; i++) {
        if (scene->deformed.items[i])
            deformed_free(scene->deformed.items[i]);
        free(scene->deformed.items[i]);
    }
    free(scene->deformed.items);
    free(scene->draws.items);
    free(scene->cluster_draws.items);
    free(scene->point_cluster_draws.items);
    free(scene->hidden);
    posture_free(&scene->posture);
    forget_subsets(scene);
    *scene = (Scene){0};
}

void scene_hide(Scene *scene, uint32_t node, bool hidden)
{
    assert(node < scene->asset->graph.nodes.count);
    if (scene->hidden[node] != hidden)
        forget_subsets(scene);
    scene->hidden[node] = hidden;
}

void scene_clear_draws(Scene *scene)
{
    static atomic_uint_least64_t versions;
    scene->version = ++versions;
    scene->draws.count = scene->cluster_draws.count = scene->point_cluster_draws.count = 0;
    scene->triangle_count = scene->line_count = scene->point_count = 0;
}

void scene_derive(Scene *scene, const Scene *whole)
{
    *scene = (Scene){
        whole->asset,         whole->placement,          whole->bounds, whole->rest_bounds, scene->draws,
        scene->cluster_draws, scene->point_cluster_draws};
    scene->strays = whole->strays;
    scene->core = whole->core;
    scene->light_count = whole->light_count;
    memcpy(scene->lights, whole->lights, sizeof scene->lights);
    scene_clear_draws(scene);
}

bool scene_add_draw(Scene *scene, const Geometry *geometry, Transform transform, bool is_mirrored,
                    uint32_t node)
{
    if (box_is_empty(geometry->bounds) || !transform_shows(&transform))
        return true;
    Draw draw = {geometry,
                 transform,
                 !transform_is_identity(&transform),
                 is_mirrored,
                 node,
                 (uint32_t)scene->cluster_draws.count,
                 (uint32_t)scene->point_cluster_draws.count};
    uint32_t number = (uint32_t)scene->draws.count;
    scene->triangle_count += geometry->triangle_count;
    scene->line_count += geometry->line_ends.count / 2;
    scene->point_count += geometry->points.count;
    scene->has_uvs |= geometry->uvs[0] != NULL;
    scene->has_colors |= geometry->colors != NULL;
    scene->has_vertex_alpha |= geometry->has_vertex_alpha;
    return draw.first_cluster + geometry->cluster_count <= MAX_CLUSTERS && ARRAY_PUSH(scene->draws, draw) &&
           indices_pad(&scene->cluster_draws, draw.first_cluster + geometry->cluster_count, number) &&
           indices_pad(&scene->point_cluster_draws, draw.first_point_cluster + geometry->point_cluster_count,
                       number);
}

/* From the mesh to the scene's stored coordinates. Only its joints move a skinned mesh, not its own node. */
static Transform joint_transform(const Scene *scene, uint32_t number)
{
    const Joint *joint = &scene->asset->graph.joints.items[number];
    Transform to_file = transform_join(&scene->posture.worlds.items[joint->node], &joint->inverse_bind);
    return transform_between(&(Placement){.scale = 1}, &to_file, &scene->placement);
}

/* NULL when memory runs out. */
static const Geometry *deform(Scene *scene, const Node *node, const Geometry *geometry, bool skinned,
                              bool morphed, Pool *pool)
{
    assert(node->first_deformed != NO_INDEX);
    size_t place =
        node->first_deformed + (size_t)(geometry - scene->asset->geometries.items) - node->meshes.first;
    while (scene->deformed.count <= place)
        if (!ARRAY_PUSH(scene->deformed, NULL))
            return NULL;
    if (!scene->deformed.items[place] && !(scene->deformed.items[place] = memory_new(1, sizeof(Deformed))))
        return NULL;
    Deformed *deformed = scene->deformed.items[place];
    if (deformed->version == scene->version)
        return &deformed->geometry;
    if (!deformed_prepare(deformed, geometry) ||
        !ARRAY_RESIZE(deformed->joints, skinned ? geometry->rig.joint_count : 0))
        return NULL;
    for (uint32_t i = 0; i < deformed->joints.count; i++) {
        Transform transform = joint_transform(scene, node->joints.first + i);
        deformed->joints.items[i] = joint_matrix_of(&transform);
    }
    deformed->weights = morphed ? scene->posture.weights.items + node->weights.first : NULL;
    deformed_update(deformed, pool);
    deformed->version = scene->version;
    return &deformed->geometry;
}

/* The geometry less its hidden parts; NULL when memory runs out. */
static const Geometry *shown_parts(Scene *scene, const Geometry *geometry, uint32_t node)
{
    bool some_hidden = scene->hidden[node];
    for (size_t i = 0; i < geometry->parts.count; i++)
        some_hidden |= scene->hidden[geometry->parts.items[i].node];
    if (!some_hidden)
        return geometry;
    if (!scene->subsets && !(scene->subsets = memory_new(scene->asset->geometries.count, sizeof(Geometry))))
        return NULL;
    Geometry *subset = &scene->subsets[asset_geometry_number(scene->asset, geometry)];
    if (subset->parts.count > 0 || geometry_subset(subset, geometry, node, scene->hidden))
        return subset;
    geometry_free(subset);
    *subset = (Geometry){0};
    return NULL;
}

static bool add_mesh(Scene *scene, uint32_t number, const Geometry *geometry, Pool *pool)
{
    const Graph *graph = &scene->asset->graph;
    const Node *node = &graph->nodes.items[number];
    bool skinned = node->joints.count > 0 && geometry->rig.sets > 0;
    bool morphed = false;
    for (size_t i = 0; i < MIN(node->weights.count, geometry->rig.targets.count); i++)
        morphed |= scene->posture.weights.items[node->weights.first + i] != 0;
    if (geometry->parts.count > 0)
        geometry = shown_parts(scene, geometry, number);
    else if (scene->hidden[number])
        return true;
    else if (skinned || morphed)
        geometry = deform(scene, node, geometry, skinned, morphed, pool);
    if (!geometry)
        return false;
    if (skinned) {
        Transform first = joint_transform(scene, node->joints.first);
        return scene_add_draw(scene, geometry, IDENTITY, transform_determinant(&first) < 0, number);
    }
    for (uint32_t copy = 0; copy < MAX(node->copies.count, 1); copy++) {
        Transform world = scene->posture.worlds.items[number];
        if (node->copies.count > 0)
            world = transform_join(&world, &graph->copies.items[node->copies.first + copy]);
        Transform transform = transform_between(&geometry->placement, &world, &scene->placement);
        if (!scene_add_draw(scene, geometry, transform, transform_determinant(&transform) < 0, number))
            return false;
    }
    return true;
}

static void place_lights(Scene *scene)
{
    const Graph *graph = &scene->asset->graph;
    scene->light_count = 0;
    for (size_t i = 0; i < graph->lights.count && scene->light_count < MAX_LIGHTS; i++) {
        const FileLight *light = &graph->lights.items[i];
        const Transform *world = &scene->posture.worlds.items[light->node];
        if (transform_shows(world))
            scene->lights[scene->light_count++] =
                (PlacedLight){light, within_reach(placement_to_stored(&scene->placement, world->shift)),
                              double3_unit(transform_direction(world, (Double3){0, 0, -1}))};
    }
}

bool scene_pose(Scene *scene, Pose pose, Pool *pool)
{
    const Graph *graph = &scene->asset->graph;
    assert(pose.animation < (int)graph->animations.count);
    scene->pose = pose;
    scene_clear_draws(scene);
    bool ok = posture_at(&scene->posture, graph,
                         pose.animation < 0 ? NULL : &graph->animations.items[pose.animation], pose.seconds);
    for (uint32_t number = 0; ok && number < graph->nodes.count; number++) {
        Range meshes = graph->nodes.items[number].meshes;
        for (uint32_t i = 0; ok && i < meshes.count; i++)
            ok = add_mesh(scene, number, &scene->asset->geometries.items[meshes.first + i], pool);
    }
    if (ok)
        place_lights(scene);
    /* With nothing to draw, the camera keeps its bearings. */
    if (scene->draws.count > 0)
        scene->bounds = draws_bounds(scene->draws.items, scene->draws.count);
    bool is_cloud = scene->triangle_count + scene->line_count == 0;
    scene->strays = is_cloud ? find_strays(scene->draws.items, scene->draws.count, scene->point_count,
                                           scene->bounds, &scene->core)
                             : 0;
    if (pose.animation < 0)
        scene->rest_bounds = scene->bounds;
    return ok;
}
