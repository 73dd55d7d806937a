#include "scene/clusters.h"

#include "mesh/locality.h"
#include "mesh/normals.h"
#include "mesh/xyz.h"

#include <stdatomic.h>

enum { BATCH = 64, LOOK_AHEAD = 128, SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };

/* A vertex is its key's first `key_words` members. */
typedef struct Clustering {
    Scene *scene;
    const Mesh *mesh;
    Normals normals;
    size_t key_words;
    Indices *keys; /* for each batch of clusters, those of its vertices */
    atomic_bool failed;
} Clustering;

/* Corners share a vertex if they agree in all this. So seams and creases need no pass of their own. */
typedef struct VertexKey {
    uint32_t position, normal, uv, color, material;
} VertexKey;

enum { PLAIN_KEY_WORDS = 2, FULL_KEY_WORDS = sizeof(VertexKey) / sizeof(uint32_t) };

INLINE VertexKey key_of(const Mesh *mesh, const Normals *normals, size_t corner, size_t words)
{
    VertexKey key = {mesh->corners[CHANNEL_POSITION].items[corner], corner_normal(normals, mesh, corner), 0,
                     0, 0};
    if (words > PLAIN_KEY_WORDS) {
        key.uv = mesh_index(mesh, CHANNEL_UV, corner);
        key.color = mesh_index(mesh, CHANNEL_COLOR, corner);
        key.material = mesh_material(mesh, corner / 3);
    }
    return key;
}

/* The triangles of a cluster lie all over the file's arrays, and one may reach into the next cache line. */
INLINE void prefetch_after(const Clustering *job, size_t triangle)
{
    const uint32_t *order = job->scene->file_order;
    const uint32_t *vertices = job->mesh->corners[CHANNEL_POSITION].items;
    size_t last = job->scene->triangle_count - 1;
    size_t coming = order[MIN(triangle + LOOK_AHEAD, last)];
    __builtin_prefetch(vertices + 3 * coming);
    __builtin_prefetch(vertices + 3 * coming + 2);
    size_t nearer = order[MIN(triangle + LOOK_AHEAD / 2, last)];
    __builtin_prefetch(job->normals.of_vertex + vertices[3 * nearer]);
}

/* The vertices of one cluster so far. A slot remembers only the last one that had its hash: a collision costs
 * a vertex that could have been shared, and there is no search and no branch. */
typedef struct Numbering {
    uint32_t *keys;
    uint32_t count;
    uint16_t *slots;
} Numbering;

INLINE uint32_t number_of(Numbering *numbering, VertexKey key, size_t words)
{
    uint16_t *slot =
        &numbering->slots[(key.position + 31 * key.normal + 1021 * key.uv) * 0x9e3779b1u >> (32 - SLOT_BITS)];
    /* The key stays only if it is new; if not, the next overwrites it. */
    uint32_t *own = memcpy(numbering->keys + numbering->count * words, &key, words * sizeof *own);
    uint32_t number = *slot;
    uint32_t difference = 0;
    for (size_t i = 0; i < words; i++)
        difference |= own[i] ^ numbering->keys[number * words + i];
    number += (numbering->count - number) * (difference != 0);
    numbering->count += number == numbering->count;
    *slot = (uint16_t)number;
    return number;
}

/* Numbers the cluster's vertices in the order of their first use, and keeps their keys. Inlined, so that
 * `words` is a constant. */
INLINE bool number_vertices(const Clustering *job, size_t cluster, Indices *kept, size_t words)
{
    Scene *scene = job->scene;
    size_t first = cluster * CLUSTER_TRIANGLES;
    size_t size = scene_cluster_size(scene, cluster);
    if (!ARRAY_RESERVE(*kept, kept->count + 3 * size * words))
        return false;
    const Mesh mesh = *job->mesh;
    const Normals normals = job->normals;
    uint16_t slots[SLOTS] = {0};
    Numbering numbering = {kept->items + kept->count, 0, slots};
    for (size_t triangle = first; triangle < first + size; triangle++) {
        prefetch_after(job, triangle);
        size_t in_file = scene->file_order[triangle];
        uint32_t a = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file, words), words);
        uint32_t b = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file + 1, words), words);
        uint32_t c = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file + 2, words), words);
        scene->corners[triangle] = a | b << CORNER_BITS | c << 2 * CORNER_BITS;
        if (scene->materials)
            scene->materials[triangle] = mesh_material(&mesh, in_file);
    }
    scene->clusters[cluster].vertex_count = numbering.count;
    kept->count += numbering.count * words;
    return true;
}

static void number_clusters(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    Clustering *job = context;
    Indices kept = {0};
    bool ok = ARRAY_RESERVE(kept, (end - first) * job->key_words * CLUSTER_TRIANGLES * 3 / 4);
    for (size_t cluster = first; ok && cluster < end; cluster++)
        ok = job->key_words == PLAIN_KEY_WORDS ? number_vertices(job, cluster, &kept, PLAIN_KEY_WORDS)
                                               : number_vertices(job, cluster, &kept, FULL_KEY_WORDS);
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

INLINE void copy_vertex(const Clustering *job, VertexKey key, size_t vertex)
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
static const uint32_t *copy_vertices(const Clustering *job, const Cluster *cluster, const uint32_t *keys,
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
    const Clustering *job = context;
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
    Clustering job = {
        scene, mesh, normals, plain ? PLAIN_KEY_WORDS : FULL_KEY_WORDS, memory_new(batches, sizeof *job.keys),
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
