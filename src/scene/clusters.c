#include "scene/clusters.h"

#include "scene/locality.h"
#include "scene/normals.h"
#include "scene/xyz.h"

#include <stdatomic.h>

enum { BATCH = 64, LOOK_AHEAD = 128, PLAIN_KEY_WORDS = 2, SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };

/* A vertex is its key's first `key_words` members. */
typedef struct Job {
    Scene *scene;
    const Mesh *mesh;
    Normals normals;
    size_t key_words;
    Indices *keys; /* for each batch of clusters, those of its vertices */
    atomic_bool failed;
} Job;

/* Corners share a vertex if they agree in all this. So seams and creases need no pass of their own. */
typedef struct VertexKey {
    uint32_t position, normal, uv, color, material;
} VertexKey;

INLINE VertexKey key_of(const Job *job, size_t corner)
{
    const Mesh *mesh = job->mesh;
    VertexKey key = {mesh->corners[CHANNEL_POSITION].items[corner],
                     corner_normal(&job->normals, mesh, corner), NO_INDEX, NO_INDEX, 0};
    if (job->key_words > PLAIN_KEY_WORDS) {
        key.uv = mesh_index(mesh, CHANNEL_UV, corner);
        key.color = mesh_index(mesh, CHANNEL_COLOR, corner);
        key.material = mesh_material(mesh, corner / 3);
    }
    return key;
}

INLINE bool same_key(const VertexKey *a, const VertexKey *b)
{
    return ((a->position ^ b->position) | (a->normal ^ b->normal) | (a->uv ^ b->uv) | (a->color ^ b->color) |
            (a->material ^ b->material)) == 0;
}

/* The triangles of a cluster lie all over the file's arrays, and one may reach into the next cache line. */
INLINE void prefetch_after(const Job *job, size_t triangle)
{
    size_t coming = job->scene->file_order[MIN(triangle + LOOK_AHEAD, job->scene->triangle_count - 1)];
    __builtin_prefetch(job->mesh->corners[CHANNEL_POSITION].items + 3 * coming);
    __builtin_prefetch(job->mesh->corners[CHANNEL_POSITION].items + 3 * coming + 2);
    size_t nearer = job->scene->file_order[MIN(triangle + LOOK_AHEAD / 2, job->scene->triangle_count - 1)];
    __builtin_prefetch(job->normals.of_vertex + job->mesh->corners[CHANNEL_POSITION].items[3 * nearer]);
}

/* For each corner, an earlier one with the same key, or itself. A slot remembers only the last corner that
 * had its hash: a collision costs a vertex that could have been shared, and there is no search and no branch.
 */
static void find_twins(const VertexKey *keys, size_t count, uint16_t *twins)
{
    uint16_t slots[SLOTS] = {0};
    for (size_t i = 0; i < count; i++) {
        uint16_t *slot = &slots[(keys[i].position + 31 * keys[i].normal + 1021 * keys[i].uv) * 0x9e3779b1u >>
                                (32 - SLOT_BITS)];
        twins[i] = (uint16_t)(i - (i - *slot) * same_key(&keys[*slot], &keys[i]));
        *slot = (uint16_t)i;
    }
}

/* Numbers the cluster's vertices in the order of their first use, and keeps their keys. */
static bool number_vertices(const Job *job, size_t cluster, Indices *kept)
{
    Scene *scene = job->scene;
    size_t first = cluster * CLUSTER_TRIANGLES;
    size_t size = scene_cluster_size(scene, cluster);
    if (!ARRAY_RESERVE(*kept, kept->count + 3 * size * job->key_words))
        return false;
    VertexKey keys[CLUSTER_VERTICES];
    for (size_t i = 0; i < size; i++) {
        prefetch_after(job, first + i);
        for (size_t k = 0; k < 3; k++)
            keys[3 * i + k] = key_of(job, 3 * (size_t)scene->file_order[first + i] + k);
        if (scene->materials)
            scene->materials[first + i] = mesh_material(job->mesh, scene->file_order[first + i]);
    }
    uint16_t twins[CLUSTER_VERTICES];
    find_twins(keys, 3 * size, twins);

    uint32_t numbers[CLUSTER_VERTICES];
    uint32_t count = 0;
    uint32_t *out = kept->items + kept->count;
    for (size_t i = 0, words = job->key_words; i < 3 * size; i++) {
        /* The key stays only if it is new; and the next overwrites what is not needed of it. */
        memcpy(out + count * words, &keys[i], sizeof *keys);
        numbers[i] = count;
        numbers[i] = numbers[twins[i]];
        count += twins[i] == i;
    }
    for (size_t i = 0; i < size; i++)
        scene->corners[first + i] =
            numbers[3 * i] | numbers[3 * i + 1] << CORNER_BITS | numbers[3 * i + 2] << 2 * CORNER_BITS;
    scene->clusters[cluster].vertex_count = count;
    kept->count += count * job->key_words;
    return true;
}

static void number_clusters(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    Job *job = context;
    Indices kept = {0};
    bool ok = ARRAY_RESERVE(kept, (end - first) * job->key_words * CLUSTER_TRIANGLES * 3 / 4);
    for (size_t cluster = first; ok && cluster < end; cluster++)
        ok = number_vertices(job, cluster, &kept);
    job->keys[first / BATCH] = kept;
    if (!ok)
        job->failed = true;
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

INLINE void copy_vertex(const Job *job, VertexKey key, size_t vertex)
{
    const Mesh *mesh = job->mesh;
    const Scene *scene = job->scene;
    const Material *material =
        &mesh->palette.materials.items[job->key_words > PLAIN_KEY_WORDS ? key.material : 0];
    scene->positions[vertex] = mesh->positions.items[key.position];
    scene->normals[vertex] = normal_unpack(key.normal);
    if (scene->uvs)
        scene->uvs[vertex] = uv_of(mesh, key.uv, material);
    if (scene->colors) {
        bool colored = key.color < mesh->colors.count && mesh->colors.items[key.color].alpha >= 0;
        scene->colors[vertex] = colored ? mesh->colors.items[key.color] : (Color){material->color, 1};
    }
}

/* Returns where the next cluster's keys start. */
static const uint32_t *copy_vertices(const Job *job, const Cluster *cluster, const uint32_t *keys,
                                     Xyz *positions)
{
    for (size_t i = 0; i < cluster->vertex_count; i++)
        positions[i] = xyz_load(&job->mesh->positions.items[keys[i * job->key_words]]);
    for (size_t i = 0; i < cluster->vertex_count; i++, keys += job->key_words) {
        VertexKey key;
        memcpy(&key, keys, sizeof key);
        copy_vertex(job, key, cluster->first_vertex + i);
    }
    return keys;
}

static void fit_box(const Xyz *positions, Cluster *cluster)
{
    XyzBox box = xyz_box_empty();
    for (size_t i = 0; i < cluster->vertex_count; i++)
        box = xyz_box_with(box, positions[i]);
    Xyz centre = (box.low + box.high) / 2;
    cluster->centre = float3_of_xyz(centre);
    cluster->reach = float3_of_xyz(floats_max(box.high - centre, centre - box.low));
}

static void fit_cone(const Scene *scene, const Xyz *positions, size_t number)
{
    Xyz normals[CLUSTER_TRIANGLES];
    size_t count = 0;
    Xyz sum = floats(0);
    for (size_t i = 0, size = scene_cluster_size(scene, number); i < size; i++) {
        uint32_t corners = scene->corners[number * CLUSTER_TRIANGLES + i];
        Xyz cross =
            xyz_face_cross(positions[corners & CORNER_MASK], positions[corners >> CORNER_BITS & CORNER_MASK],
                           positions[corners >> 2 * CORNER_BITS]);
        float length = sqrtf(xyz_dot(cross, cross));
        if (length > 0) {
            normals[count] = cross / length;
            sum += normals[count++];
        }
    }
    Cluster *cluster = &scene->clusters[number];
    cluster->cone_axis = float3_of(double3_unit(double3_of(float3_of_xyz(sum))));
    Xyz axis = {cluster->cone_axis.x, cluster->cone_axis.y, cluster->cone_axis.z};
    float cosine = count > 0 ? 1 : 0;
    for (size_t i = 0; i < count; i++)
        cosine = MIN(cosine, xyz_dot(normals[i], axis));
    const float rounding = 2e-3f;
    cluster->cone_sine = cosine > 0 ? sqrtf(1 - cosine * cosine) + rounding : 2;
}

static void fill_clusters(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    const uint32_t *keys = job->keys[first / BATCH].items;
    for (size_t cluster = first; cluster < end; cluster++) {
        Xyz positions[CLUSTER_VERTICES];
        keys = copy_vertices(job, &job->scene->clusters[cluster], keys, positions);
        fit_box(positions, &job->scene->clusters[cluster]);
        fit_cone(job->scene, positions, cluster);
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

bool clusters_build(Scene *scene, Mesh *mesh, double crease_angle, Pool *pool)
{
    size_t batches = mesh_triangle_count(mesh) / CLUSTER_TRIANGLES / BATCH + 1;
    Normals normals;
    bool ok = vertex_normals(mesh, crease_angle, pool, &normals);
    scene->file_order = locality_order(mesh, CLUSTER_TRIANGLES, pool);
    bool plain = mesh->uvs.count == 0 && mesh->colors.count == 0;
    Job job = {scene,
               mesh,
               normals,
               plain ? PLAIN_KEY_WORDS : sizeof(VertexKey) / sizeof(uint32_t),
               memory_new(batches, sizeof *job.keys),
               false};
    ok = ok && scene->file_order && job.keys && allocate_triangles(scene, mesh);
    if (ok)
        pool_run(pool, scene->cluster_count, BATCH, number_clusters, &job);
    normals_free(&normals);
    for (int channel = 0; channel < CHANNELS; channel++)
        ARRAY_FREE(mesh->corners[channel]);
    ok = ok && !job.failed && allocate_vertices(scene, mesh);
    if (ok)
        pool_run(pool, scene->cluster_count, BATCH, fill_clusters, &job);
    for (size_t i = 0; job.keys && i < batches; i++)
        free(job.keys[i].items);
    free(job.keys);
    return ok;
}
