#include "scene/clusters.h"

#include "scene/locality.h"
#include "scene/normals.h"

#include <cglm/struct/vec3.h>
#include <string.h>

enum { BATCH = 64, SLOT_BITS = 10, SLOTS = 1 << SLOT_BITS };

typedef struct Job {
    Scene *scene;
    const Mesh *mesh;
    const PackedNormal *normals;
} Job;

/* Corners share a vertex if they agree in all this. So seams and creases need no pass of their own. */
typedef struct VertexKey {
    uint32_t position, normal, uv, color, material;
} VertexKey;

static VertexKey key_of(const Job *job, size_t corner)
{
    const Mesh *mesh = job->mesh;
    VertexKey key = {mesh_index(mesh, CHANNEL_POSITION, corner), job->normals[corner], NO_INDEX, NO_INDEX, 0};
    if (mesh->uvs.count > 0 || mesh->colors.count > 0) {
        key.uv = mesh_index(mesh, CHANNEL_UV, corner);
        key.color = mesh_index(mesh, CHANNEL_COLOR, corner);
        key.material = mesh_material(mesh, corner / 3);
    }
    return key;
}

/* Numbers the cluster's vertices in the order of their first use. */
static void number_vertices(const Job *job, size_t cluster)
{
    Scene *scene = job->scene;
    VertexKey keys[CLUSTER_VERTICES];
    uint16_t slots[SLOTS] = {0}; /* a hash table of 1 + vertex number */
    uint16_t count = 0;
    size_t first = cluster * CLUSTER_TRIANGLES;
    for (size_t triangle = first; triangle < first + scene_cluster_size(scene, cluster); triangle++) {
        uint32_t corners = 0;
        for (size_t i = 0; i < 3; i++) {
            VertexKey key = key_of(job, 3 * (size_t)scene->file_order[triangle] + i);
            uint32_t slot = (key.position + 31 * key.normal) * 0x9e3779b1u >> (32 - SLOT_BITS);
            while (slots[slot] && memcmp(&keys[slots[slot] - 1], &key, sizeof key) != 0)
                slot = (slot + 1) % SLOTS;
            if (!slots[slot]) {
                keys[count] = key;
                slots[slot] = ++count;
            }
            corners |= (slots[slot] - 1u) << (i * CORNER_BITS);
        }
        scene->corners[triangle] = corners;
    }
    scene->clusters[cluster].vertex_count = count;
}

static void number_clusters(void *job, size_t first, size_t end, int worker)
{
    (void)worker;
    for (size_t cluster = first; cluster < end; cluster++)
        number_vertices(job, cluster);
}

static Float2 uv_of(const Mesh *mesh, uint32_t index, const Material *material)
{
    Float2 uv = index < mesh->uvs.count ? mesh->uvs.items[index] : (Float2){{0, 0}};
    for (int axis = 0; axis < 2; axis++) {
        float moved = uv.raw[axis] * material->uv_scale.raw[axis] + material->uv_offset.raw[axis];
        uv.raw[axis] = isfinite(moved) ? moved : 0;
    }
    return uv;
}

static void copy_vertex(const Job *job, VertexKey key, size_t vertex)
{
    const Mesh *mesh = job->mesh;
    const Scene *scene = job->scene;
    const Material *material = &mesh->palette.materials.items[key.material];
    scene->positions[vertex] = mesh->positions.items[key.position];
    scene->normals[vertex] = normal_unpack(key.normal);
    if (scene->uvs)
        scene->uvs[vertex] = uv_of(mesh, key.uv, material);
    if (scene->colors) {
        bool colored = key.color < mesh->colors.count && mesh->colors.items[key.color].alpha >= 0;
        scene->colors[vertex] = colored ? mesh->colors.items[key.color] : (Color){material->color, 1};
    }
}

static void copy_vertices(const Job *job, size_t cluster)
{
    const Scene *scene = job->scene;
    size_t next = scene->clusters[cluster].first_vertex;
    size_t first = cluster * CLUSTER_TRIANGLES;
    for (size_t triangle = first; triangle < first + scene_cluster_size(scene, cluster); triangle++) {
        size_t in_file = scene->file_order[triangle];
        for (int i = 0; i < 3; i++)
            if (scene_vertex(scene, triangle, i) == next)
                copy_vertex(job, key_of(job, 3 * in_file + (size_t)i), next++);
        if (scene->materials)
            scene->materials[triangle] = mesh_material(job->mesh, in_file);
    }
}

static void fit_box(const Scene *scene, Cluster *cluster)
{
    Box box = EMPTY_BOX;
    for (size_t i = 0; i < cluster->vertex_count; i++)
        box_include(&box, scene->positions[cluster->first_vertex + i]);
    cluster->centre = float3_of(box_centre(box));
    cluster->reach =
        glms_vec3_maxv(glms_vec3_sub(box.high, cluster->centre), glms_vec3_sub(cluster->centre, box.low));
}

static void fit_cone(const Scene *scene, size_t number)
{
    Float3 normals[CLUSTER_TRIANGLES];
    size_t count = 0;
    Float3 sum = {{0, 0, 0}};
    size_t first = number * CLUSTER_TRIANGLES;
    for (size_t triangle = first; triangle < first + scene_cluster_size(scene, number); triangle++) {
        Float3 a = scene->positions[scene_vertex(scene, triangle, 0)];
        Float3 cross = glms_vec3_cross(glms_vec3_sub(scene->positions[scene_vertex(scene, triangle, 1)], a),
                                       glms_vec3_sub(scene->positions[scene_vertex(scene, triangle, 2)], a));
        float length = glms_vec3_norm(cross);
        if (length > 0) {
            normals[count] = glms_vec3_scale(cross, 1 / length);
            sum = glms_vec3_add(sum, normals[count++]);
        }
    }
    Cluster *cluster = &scene->clusters[number];
    cluster->cone_axis = float3_of(double3_unit(double3_of(sum)));
    float cosine = 1;
    for (size_t i = 0; i < count; i++) {
        float along = glms_vec3_dot(normals[i], cluster->cone_axis);
        cosine = MIN(cosine, along);
    }
    const float rounding = 2e-3f;
    cluster->cone_sine = cosine > 0 ? sqrtf(1 - cosine * cosine) + rounding : 2;
}

static void fill_clusters(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    for (size_t cluster = first; cluster < end; cluster++) {
        copy_vertices(job, cluster);
        fit_box(job->scene, &job->scene->clusters[cluster]);
        fit_cone(job->scene, cluster);
    }
}

static bool allocate_triangles(Scene *scene, const Mesh *mesh)
{
    scene->triangle_count = mesh_triangle_count(mesh);
    scene->cluster_count = (scene->triangle_count + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
    scene->only_material = mesh_material(mesh, 0);
    bool varied = mesh->materials.count < scene->triangle_count && scene->only_material != 0;
    for (size_t i = 0; i < mesh->materials.count; i++)
        varied |= mesh->materials.items[i] != scene->only_material;
    if (varied)
        scene->materials = memory_new(scene->triangle_count, sizeof *scene->materials);
    scene->corners = memory_new(scene->triangle_count, sizeof *scene->corners);
    scene->clusters = memory_new(scene->cluster_count, sizeof *scene->clusters);
    return scene->corners && scene->clusters && (!varied || scene->materials);
}

static bool allocate_vertices(Scene *scene, const Mesh *mesh)
{
    for (size_t i = 0; i < scene->cluster_count; i++) {
        scene->clusters[i].first_vertex = (uint32_t)scene->vertex_count;
        scene->vertex_count += scene->clusters[i].vertex_count;
    }
    /* Shaders find a vertex's four floats by a 32-bit offset. */
    if (scene->vertex_count > UINT32_MAX / 4)
        return false;
    size_t count = scene->vertex_count + CLUSTER_TRIANGLES;
    scene->positions = memory_new(count, sizeof *scene->positions);
    scene->normals = memory_new(count, sizeof *scene->normals);
    if (mesh->uvs.count > 0)
        scene->uvs = memory_new(count, sizeof *scene->uvs);
    if (mesh->colors.count > 0)
        scene->colors = memory_new(count, sizeof *scene->colors);
    for (size_t i = 0; i < mesh->colors.count; i++)
        scene->has_vertex_alpha |= mesh->colors.items[i].alpha >= 0 && mesh->colors.items[i].alpha < 1;
    return scene->positions && scene->normals && (scene->uvs || mesh->uvs.count == 0) &&
           (scene->colors || mesh->colors.count == 0);
}

bool clusters_build(Scene *scene, const Mesh *mesh, double crease_angle, Pool *pool)
{
    scene->file_order = locality_order(mesh, CLUSTER_TRIANGLES, pool);
    PackedNormal *normals = vertex_normals(mesh, crease_angle, pool);
    Job job = {scene, mesh, normals};
    bool ok = scene->file_order && normals && allocate_triangles(scene, mesh);
    if (ok)
        pool_run(pool, scene->cluster_count, BATCH, number_clusters, &job);
    ok = ok && allocate_vertices(scene, mesh);
    if (ok)
        pool_run(pool, scene->cluster_count, BATCH, fill_clusters, &job);
    free(normals);
    return ok;
}
