#include "asset/clusters.h"

#include "asset/tangents.h"
#include "mesh/locality.h"
#include "mesh/normals/normals.h"
#include "mesh/xyz.h"

enum { BATCH = 64, LOOK_AHEAD = 128, SLOT_BITS = 12, SLOTS = 1 << SLOT_BITS };

/* A vertex is its key's first `key_words` members. */
typedef struct Clustering {
    Geometry *geometry;
    const Mesh *mesh;
    Normals normals;
    bool has_normals; /* else the geometry's stay zero, in pages that are never touched */
    size_t key_words;
    const Float2 *tangent_uvs; /* if tangents are to be computed */
    Indices *keys;             /* for each batch of clusters, those of its vertices */
    atomic_bool failed;
} Clustering;

/* Corners share a vertex if they agree in all this. So seams and creases need no pass of their own. */
typedef struct VertexKey {
    uint32_t position, normal, uv, color;
    uint32_t
        is_mirrored; /* the texture is, if that matters: such faces cannot share a tangent with the rest */
} VertexKey;

enum { PLAIN_KEY_WORDS = 2, FULL_KEY_WORDS = sizeof(VertexKey) / sizeof(uint32_t) };

static Float2 uv_of(const Mesh *mesh, const Float2 *uvs, uint32_t index)
{
    return index < mesh->uvs.count && isfinite(uvs[index].x + uvs[index].y) ? uvs[index] : (Float2){{0, 0}};
}

static bool texture_is_mirrored(const Mesh *mesh, const Float2 *uvs, size_t triangle)
{
    Float2 at[3];
    for (size_t i = 0; i < 3; i++)
        at[i] = uv_of(mesh, uvs, mesh_index(mesh, CHANNEL_UV, 3 * triangle + i));
    return (at[1].x - at[0].x) * (at[2].y - at[0].y) < (at[2].x - at[0].x) * (at[1].y - at[0].y);
}

INLINE VertexKey key_of(const Mesh *mesh, const Normals *normals, size_t corner, bool mirrored, size_t words)
{
    VertexKey key = {mesh->corners[CHANNEL_POSITION].items[corner], corner_normal(normals, mesh, corner), 0,
                     0, 0};
    if (words > PLAIN_KEY_WORDS) {
        key.uv = mesh_index(mesh, CHANNEL_UV, corner);
        key.color = mesh_index(mesh, CHANNEL_COLOR, corner);
        key.is_mirrored = mirrored;
    }
    return key;
}

/* The triangles of a cluster lie all over the file's arrays, and one may reach into the next cache line. */
INLINE void prefetch_after(const Clustering *job, size_t triangle)
{
    const uint32_t *order = job->geometry->file_order;
    const uint32_t *vertices = job->mesh->corners[CHANNEL_POSITION].items;
    size_t last = job->geometry->triangle_count - 1;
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
    Geometry *geometry = job->geometry;
    size_t first = cluster * CLUSTER_TRIANGLES;
    size_t size = geometry_cluster_size(geometry, cluster);
    if (!ARRAY_RESERVE(*kept, kept->count + 3 * size * words))
        return false;
    const Mesh mesh = *job->mesh;
    const Normals normals = job->normals;
    uint16_t slots[SLOTS] = {0};
    Numbering numbering = {kept->items + kept->count, 0, slots};
    for (size_t triangle = first; triangle < first + size; triangle++) {
        prefetch_after(job, triangle);
        size_t in_file = geometry->file_order[triangle];
        bool mirrored = words > PLAIN_KEY_WORDS && job->tangent_uvs &&
                        texture_is_mirrored(job->mesh, job->tangent_uvs, in_file);
        uint32_t a = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file, mirrored, words), words);
        uint32_t b = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file + 1, mirrored, words), words);
        uint32_t c = number_of(&numbering, key_of(&mesh, &normals, 3 * in_file + 2, mirrored, words), words);
        geometry->corners[triangle] = a | b << CORNER_BITS | c << 2 * CORNER_BITS;
        if (geometry->materials)
            geometry->materials[triangle] = mesh_material(&mesh, in_file);
    }
    assert(numbering.count <= CLUSTER_VERTICES);
    geometry->clusters[cluster].vertex_count = numbering.count;
    kept->count += numbering.count * words;
    return true;
}

static void number_clusters(void *context, size_t first, size_t end, UNUSED int worker)
{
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

INLINE void copy_vertex(const Clustering *job, VertexKey key, size_t vertex)
{
    const Mesh *mesh = job->mesh;
    const Geometry *geometry = job->geometry;
    geometry->positions[vertex] = mesh->positions.items[key.position];
    if (job->has_normals)
        geometry->normals[vertex] = normal_unpack(key.normal);
    if (geometry->sources.items)
        geometry->sources.items[vertex] = key.position;
    if (geometry->field.items)
        geometry->field.items[vertex] = mesh->field.items[key.position];
    if (job->key_words == PLAIN_KEY_WORDS)
        return;
    for (int set = 0; set < UV_SETS && geometry->uvs[set]; set++)
        geometry->uvs[set][vertex] = uv_of(mesh, set == 0 ? mesh->uvs.items : mesh->second_uvs.items, key.uv);
    if (geometry->colors)
        geometry->colors[vertex] = key.color < mesh->colors.count ? mesh->colors.items[key.color] : NO_COLOR;
    if (geometry->tangents)
        geometry->tangents[vertex] =
            job->tangent_uvs ? (Float4){.w = key.is_mirrored ? -1 : 1} : mesh->tangents.items[key.position];
}

static void fill_clusters(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Clustering *job = context;
    const uint32_t *keys = job->keys[first / BATCH].items;
    for (size_t number = first; number < end; number++) {
        const Cluster *cluster = &job->geometry->clusters[number];
        for (size_t i = 0; i < cluster->vertex_count; i++)
            __builtin_prefetch(&job->mesh->positions.items[keys[i * job->key_words]]);
        for (size_t i = 0; i < cluster->vertex_count; i++, keys += job->key_words) {
            VertexKey key;
            memcpy(&key, keys, sizeof key);
            copy_vertex(job, key, cluster->first_vertex + i);
        }
        geometry_fit_box(job->geometry, number);
        geometry_fit_cone(job->geometry, number);
    }
}

static bool allocate_triangles(Geometry *geometry, const Mesh *mesh)
{
    geometry->triangle_count = mesh_triangle_count(mesh);
    geometry->cluster_count = (geometry->triangle_count + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
    geometry->only_material = mesh_material(mesh, 0);
    bool varied =
        mesh->materials.count < geometry->triangle_count && geometry->only_material != mesh->only_material;
    for (size_t i = 0; i < mesh->materials.count; i++)
        varied |= mesh->materials.items[i] != geometry->only_material;
    if (varied)
        geometry->materials = memory_new(geometry->triangle_count, sizeof *geometry->materials);
    geometry->corners = memory_new(geometry->triangle_count, sizeof *geometry->corners);
    geometry->clusters = memory_new(geometry->cluster_count, sizeof *geometry->clusters);
    return geometry->corners && geometry->clusters && (!varied || geometry->materials);
}

static void *new_if(bool needed, size_t count, size_t size, bool *ok)
{
    void *items = needed ? memory_new(count, size) : NULL;
    *ok &= items || !needed;
    return items;
}

static bool allocate_vertices(Geometry *geometry, const Mesh *mesh, bool with_tangents)
{
    for (size_t i = 0; i < geometry->cluster_count; i++) {
        geometry->clusters[i].first_vertex = (uint32_t)geometry->vertex_count;
        geometry->vertex_count += geometry->clusters[i].vertex_count;
    }
    /* Shaders find a vertex's four floats by a 32-bit offset. */
    if (geometry->vertex_count > UINT32_MAX / 4)
        return false;
    size_t count = geometry->vertex_count + CLUSTER_TRIANGLES;
    bool ok = (rig_is_empty(&mesh->rig) || ARRAY_RESIZE(geometry->sources, geometry->vertex_count)) &&
              (mesh->field.count == 0 || ARRAY_RESIZE(geometry->field, geometry->vertex_count));
    geometry->positions = new_if(true, count, sizeof(Float3), &ok);
    geometry->normals = new_if(true, count, sizeof(Float3), &ok);
    geometry->uvs[0] = new_if(mesh->uvs.count > 0, count, sizeof(Float2), &ok);
    geometry->uvs[1] = new_if(mesh->second_uvs.count > 0, count, sizeof(Float2), &ok);
    geometry->colors = new_if(mesh->colors.count > 0, count, sizeof(Color), &ok);
    geometry->tangents = new_if(with_tangents, count, sizeof(Float4), &ok);
    for (size_t i = 0; i < mesh->colors.count; i++)
        geometry->has_vertex_alpha |= mesh->colors.items[i].alpha >= 0 && mesh->colors.items[i].alpha < 1;
    return ok;
}

bool clusters_build(Geometry *geometry, Mesh *mesh, double crease_angle, int tangent_set, Pool *pool)
{
    assert(mesh->polygons.count == 0); /* mesh_tidy() has run */
    size_t batches = mesh_triangle_count(mesh) / CLUSTER_TRIANGLES / BATCH + 1;
    bool plain = mesh->uvs.count == 0 && mesh->colors.count == 0;
    bool with_tangents = tangent_set >= 0 && mesh->uvs.count > 0;
    tangent_set = tangent_set == 1 && mesh->second_uvs.count > 0;
    Clustering job = {.geometry = geometry,
                      .mesh = mesh,
                      .key_words = plain ? PLAIN_KEY_WORDS : FULL_KEY_WORDS,
                      .keys = memory_new(batches, sizeof *job.keys)};
    /* The file's tangents belong with its normals. */
    if (with_tangents && (mesh->tangents.count == 0 || mesh->normals.count == 0))
        job.tangent_uvs = tangent_set == 0 ? mesh->uvs.items : mesh->second_uvs.items;
    geometry->is_faceted = mesh->is_faceted;
    geometry->has_computed_normals = mesh->normals.count == 0 && !mesh->is_faceted;
    /* Faceted triangles need vertex normals only to compute tangents by. */
    job.has_normals = !mesh->is_faceted || with_tangents;
    bool ok = job.has_normals
                  ? vertex_normals(mesh, crease_angle, pool, &job.normals)
                  : (job.normals.of_vertex = memory_new(mesh->positions.count, sizeof(PackedNormal))) != NULL;
    geometry->file_order =
        locality_order((Scatter){mesh->positions.items, mesh->corners[CHANNEL_POSITION].items,
                                 mesh_triangle_count(mesh), mesh->bounds},
                       CLUSTER_TRIANGLES, pool);
    ok = ok && geometry->file_order && job.keys && allocate_triangles(geometry, mesh);
    if (ok)
        pool_run(pool, geometry->cluster_count, BATCH, number_clusters, &job);
    normals_free(&job.normals);
    for (int channel = 0; channel < CHANNELS && mesh->lines.count + mesh->points.count == 0; channel++)
        ARRAY_FREE(mesh->corners[channel]);
    ok = ok && !job.failed && allocate_vertices(geometry, mesh, with_tangents);
    if (ok)
        pool_run(pool, geometry->cluster_count, BATCH, fill_clusters, &job);
    for (size_t i = 0; job.keys && i < batches; i++)
        free(job.keys[i].items);
    free(job.keys);
    return ok && (!job.tangent_uvs || tangents_compute(geometry, tangent_set));
}
