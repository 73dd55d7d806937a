#include "asset/asset.h"

#include "asset/animate.h"
#include "asset/clusters.h"
#include "asset/points_lines.h"
#include "asset/stretch.h"
#include "mesh/normals/normals.h"

/* A smaller mesh is one task; a larger one gets all workers. */
enum { LARGE_MESH = 1 << 16 };

bool asset_start(Asset *asset)
{
    *asset = (Asset){.placement.scale = 1};
    return ARRAY_PUSH(asset->palette.materials, material_default());
}

Mesh *asset_add_mesh(Asset *asset)
{
    return ARRAY_PUSH(asset->meshes, (Mesh){.placement.scale = 1})
               ? &asset->meshes.items[asset->meshes.count - 1]
               : NULL;
}

/* The set of texture coordinates that the mesh's tangents follow, or -1 if it needs none. */
static int tangent_set_of(const Mesh *mesh, const Palette *palette)
{
    for (size_t triangle = 0; triangle < MAX(mesh->materials.count, 1) && mesh->uvs.count > 0; triangle++) {
        const Material *material = &palette->materials.items[mesh_material(mesh, triangle)];
        const uint32_t *maps = material->maps;
        uint32_t map = maps[MAP_NORMAL] != NO_INDEX ? maps[MAP_NORMAL] : maps[MAP_CLEARCOAT_NORMAL];
        if (material_needs_tangents(material))
            return map != NO_INDEX ? (int)palette->maps.items[map].uv_set : 0;
    }
    return -1;
}

typedef struct Building {
    Asset *asset;
    double crease_angle, suitable_crease;
    atomic_bool failed;
} Building;

static void build_geometry(Building *job, size_t number, Pool *pool)
{
    const Palette *palette = &job->asset->palette;
    Mesh *mesh = &job->asset->meshes.items[number];
    Geometry *geometry = &job->asset->geometries.items[number];
    double angle =
        job->crease_angle >= 0 || mesh->smoothing.count > 0 ? job->crease_angle : job->suitable_crease;
    if ((mesh_triangle_count(mesh) > 0 &&
         !clusters_build(geometry, mesh, angle, tangent_set_of(mesh, palette), pool)) ||
        !geometry_add_points_lines(geometry, mesh, palette, pool))
        job->failed = true;
    for (size_t i = 0; i < mesh->edges.count && !job->failed; i += 2) {
        const uint32_t *ends = &mesh->edges.items[i];
        if (!ARRAY_PUSH(geometry->edges,
                        (Edge){{mesh->positions.items[ends[0]], mesh->positions.items[ends[1]]}}))
            job->failed = true;
    }
    geometry->parts = mesh->parts;
    geometry->rig = mesh->rig;
    mesh->parts = (PartRuns){0};
    mesh->rig = (Rig){0};
    mesh_free(mesh);
}

static void build_small(void *context, size_t first, size_t end, UNUSED int worker)
{
    Building *job = context;
    for (size_t i = first; i < end; i++)
        if (mesh_element_count(&job->asset->meshes.items[i]) < LARGE_MESH)
            build_geometry(job, i, NULL);
}

/* Roughly where the model is at rest, in the file's coordinates. */
typedef struct Extent {
    Double3 low, high;
} Extent;

static void extend(Extent *extent, const Geometry *geometry, const Transform *world)
{
    for (int corner = 0; corner < 8 && !box_is_empty(geometry->bounds) && transform_shows(world); corner++) {
        Double3 p = transform_point(
            world, placement_to_file(&geometry->placement, box_corner(geometry->bounds, corner)));
        extent->low = (Double3){MIN(p.x, extent->low.x), MIN(p.y, extent->low.y), MIN(p.z, extent->low.z)};
        extent->high =
            (Double3){MAX(p.x, extent->high.x), MAX(p.y, extent->high.y), MAX(p.z, extent->high.z)};
    }
}

static Extent extent_at_rest(const Asset *asset, const Posture *rest)
{
    const Graph *graph = &asset->graph;
    Extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const Node *node = &graph->nodes.items[i];
        Transform world = rest->worlds.items[i];
        if (node->joints.count > 0) {
            const Joint *joint = &graph->joints.items[node->joints.first];
            world = transform_join(&rest->worlds.items[joint->node], &joint->inverse_bind);
        }
        for (size_t copy = 0; copy < MAX(node->copies.count, 1); copy++) {
            Transform placed = node->copies.count > 0
                                   ? transform_join(&world, &graph->copies.items[node->copies.first + copy])
                                   : world;
            for (size_t mesh = 0; mesh < node->meshes.count; mesh++)
                extend(&extent, &asset->geometries.items[node->meshes.first + mesh], &placed);
        }
    }
    return extent;
}

static void choose_placement(Asset *asset, const Posture *rest)
{
    Extent extent = extent_at_rest(asset, rest);
    double size = double3_length(double3_sub(extent.high, extent.low));
    Double3 centre = double3_scale(double3_add(extent.low, extent.high), 0.5);
    asset->placement = (Placement){is_far_off(centre, size) ? centre : (Double3){0}, moderating_scale(size)};
    /* A mesh that stands alone is then drawn just as it is stored. */
    if (asset->geometries.count == 1 && asset->graph.copies.count == 0 && asset->graph.joints.count == 0) {
        bool moved = false;
        for (size_t i = 0; i < rest->worlds.count; i++)
            moved |= !transform_is_identity(&rest->worlds.items[i]);
        if (!moved)
            asset->placement = asset->geometries.items->placement;
    }
}

bool asset_place(Asset *asset)
{
    static atomic_uint_least64_t last_id;
    asset->id = asset->id ? asset->id : ++last_id;
    Posture rest = {0};
    bool ok = posture_at(&rest, &asset->graph, NULL, 0);
    if (ok)
        choose_placement(asset, &rest);
    posture_free(&rest);
    return ok;
}

void *asset_copy_array(Asset *asset, const void *items, size_t count, size_t size)
{
    void *copy = memory_new(count + CLUSTER_TRIANGLES, size);
    if (!copy || !ARRAY_PUSH(asset->own_memory, copy)) {
        free(copy);
        return NULL;
    }
    return items ? memcpy(copy, items, count * size) : copy;
}

bool asset_build(Asset *asset, double crease_angle, Pool *pool)
{
    size_t triangles = 0;
    for (size_t i = 0; i < asset->meshes.count; i++) {
        Mesh *mesh = &asset->meshes.items[i];
        mesh->is_faceted &= crease_angle < 0;
        if (!ARRAY_PUSH(asset->geometries,
                        (Geometry){mesh->placement, mesh->bounds, mesh->positions.count, triangles}))
            return false;
        triangles += mesh_triangle_count(mesh);
    }
    Building job = {asset, crease_angle, suitable_crease(asset->meshes.items, asset->meshes.count), false};
    Posture rest = {0};
    job.failed = !posture_at(&rest, &asset->graph, NULL, 0) ||
                 !give_stretched_normals(asset->meshes.items, &asset->graph, rest.worlds.items,
                                         crease_angle >= 0 ? crease_angle : job.suitable_crease, pool);
    pool_run(pool, asset->meshes.count, 1, build_small, &job);
    for (size_t i = 0; i < asset->meshes.count && !job.failed; i++)
        if (mesh_element_count(&asset->meshes.items[i]) > 0)
            build_geometry(&job, i, pool);
    posture_free(&rest);
    return !job.failed && asset_place(asset);
}

void asset_free(Asset *asset)
{
    for (size_t i = 0; i < asset->meshes.count; i++)
        mesh_free(&asset->meshes.items[i]);
    for (size_t i = 0; !asset->is_joined && i < asset->geometries.count; i++)
        geometry_free(&asset->geometries.items[i]);
    for (size_t i = 0; i < asset->own_memory.count; i++)
        free(asset->own_memory.items[i]);
    free(asset->own_memory.items);
    if (asset->is_joined)
        asset->palette.textures.count = 0;
    names_free(&asset->fields);
    free(asset->meshes.items);
    free(asset->geometries.items);
    palette_free(&asset->palette);
    graph_free(&asset->graph);
    names_free(&asset->variants);
    *asset = (Asset){0};
}
