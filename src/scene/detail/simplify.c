#include "scene/detail/simplify.h"

#include "mesh/weld.h"

#include <cglm/struct/vec3.h>

enum { CLUSTER_BATCH = 64, CELL_BITS = 21 };

/* A copy may keep this share of the primitives. With more than the next two it would be slow anyway. */
static const double MOST_KEPT = 0.4;
enum { MOST_TRIANGLES = 3 << 20, MOST_POINTS = 12 << 20 };
static const double POINTS_IN_CELL = 5;

typedef struct Cells {
    const Geometry *whole;
    float per_length;
    uint64_t *kept; /* a bit for each triangle */
} Cells;

/* Never zero. */
static uint64_t cell_of(const Cells *cells, Float3 position)
{
    uint64_t cell = 1;
    for (int axis = 0; axis < 3; axis++)
        cell = cell << CELL_BITS |
               (uint32_t)(int32_t)((position.raw[axis] - cells->whole->bounds.low.raw[axis]) *
                                   cells->per_length);
    return cell;
}

static void find_kept(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Cells *cells = context;
    const Geometry *whole = cells->whole;
    for (size_t cluster = first; cluster < end; cluster++) {
        if (!geometry_has_triangle(whole, cluster * CLUSTER_TRIANGLES))
            continue;
        uint64_t of_vertex[CLUSTER_VERTICES] = {0};
        for (uint32_t i = 0; i < whole->clusters[cluster].vertex_count; i++)
            of_vertex[i] = cell_of(cells, whole->positions[whole->clusters[cluster].first_vertex + i]);
        for (size_t i = cluster * CLUSTER_TRIANGLES, stop = i + geometry_cluster_size(whole, cluster);
             i < stop; i++) {
            uint64_t a = of_vertex[whole->corners[i] & CORNER_MASK];
            uint64_t b = of_vertex[whole->corners[i] >> CORNER_BITS & CORNER_MASK];
            uint64_t c = of_vertex[whole->corners[i] >> 2 * CORNER_BITS];
            cells->kept[i / 64] |= (uint64_t)((a != b) & (b != c) & (c != a)) << i % 64;
        }
    }
}

static bool choose_triangles(Cells *cells, size_t most, Indices *triangles, Pool *pool)
{
    size_t words = (cells->whole->triangle_count + 63) / 64;
    cells->kept = memory_new(words, sizeof *cells->kept);
    bool ok = cells->kept != NULL;
    if (ok)
        pool_run(pool, cells->whole->cluster_count, CLUSTER_BATCH, find_kept, cells);
    for (uint32_t word = 0; ok && word < words; word++)
        for (uint64_t bits = cells->kept[word]; ok && bits; bits &= bits - 1)
            ok = triangles->count < most &&
                 ARRAY_PUSH(*triangles, 64 * word + (uint32_t)__builtin_ctzll(bits));
    free(cells->kept);
    return ok;
}

/* Evenly spaced ones from each cluster, as many as its box can show. */
static bool choose_points(const Cells *cells, size_t most, Indices *points)
{
    const Geometry *whole = cells->whole;
    for (size_t i = 0; i < whole->point_cluster_count; i++) {
        const Cluster *cluster = &whole->point_clusters[i];
        Double3 size = double3_scale(double3_of(cluster->reach), 2 * cells->per_length);
        double area = double3_length((Double3){size.x * size.y, size.y * size.z, size.z * size.x});
        uint32_t count =
            (uint32_t)MIN(POINTS_IN_CELL * MAX(area, double3_length(size)) + 1, cluster->vertex_count);
        for (uint32_t k = 0; k < count && !(whole->points_left_out && whole->points_left_out[i]); k++)
            if (points->count >= most ||
                !ARRAY_PUSH(*points,
                            cluster->first_vertex + (2 * k + 1) * cluster->vertex_count / (2 * count)))
                return false;
    }
    return true;
}

/* An entry of a hash table. */
typedef struct Mean {
    uint64_t cell;
    Float3 position, normal;
    float count;
    float rise, weight; /* the two sums of merge_vertices() */
} Mean;

static Mean *mean_of_cell(Mean *table, int bits, uint64_t cell)
{
    size_t at = (size_t)(cell * 0x9e3779b97f4a7c15u >> (64 - bits));
    while (table[at].cell != 0 && table[at].cell != cell)
        at = (at + 1) & (((size_t)1 << bits) - 1);
    table[at].cell = cell;
    return &table[at];
}

/* Moves each vertex to one place in its cell. It takes the cell's mean normal N too, unless that is more than
 * 75 degrees from its own, as at a crease.
 *
 * The mean m of the cell's vertices lies inside a curved surface, and the triangles between cells sag
 * further, so thin shapes would waste away. The vertex goes instead to the point m + t N that is nearest to
 * the tangent planes of the cell's vertices p (after Lindstrom 2000):
 *
 *     t = sum of (n.N) n.(p - m) / sum of (n.N)^2
 */
static bool merge_vertices(const Cells *cells, const Geometry *coarse)
{
    int bits = 64 - __builtin_clzll(coarse->vertex_count + 1);
    Mean *table = memory_new((size_t)1 << bits, sizeof *table);
    uint32_t *entries = memory_new(coarse->vertex_count, sizeof *entries);
    size_t count = table && entries ? coarse->vertex_count : 0;
    for (size_t i = 0; i < count; i++) {
        Mean *mean = mean_of_cell(table, bits, cell_of(cells, coarse->positions[i]));
        entries[i] = (uint32_t)(mean - table);
        mean->count++;
        mean->position = glms_vec3_lerp(mean->position, coarse->positions[i], 1 / mean->count);
        mean->normal = glms_vec3_add(mean->normal, coarse->normals[i]);
    }
    for (size_t i = 0; i < count; i++) {
        Mean *mean = &table[entries[i]];
        float agreement = glms_vec3_dot(coarse->normals[i], glms_vec3_normalize(mean->normal));
        mean->rise += agreement *
                      glms_vec3_dot(coarse->normals[i], glms_vec3_sub(coarse->positions[i], mean->position));
        mean->weight += agreement * agreement;
    }
    const float most = 0.5f / cells->per_length;
    for (size_t i = 0; i < count; i++) {
        const Mean *mean = &table[entries[i]];
        Float3 normal = glms_vec3_normalize(mean->normal);
        float t = mean->rise / MAX(mean->weight, 1e-6f);
        coarse->positions[i] = glms_vec3_add(mean->position, glms_vec3_scale(normal, CLAMP(t, -most, most)));
        if (glms_vec3_dot(normal, coarse->normals[i]) > 0.25f)
            coarse->normals[i] = normal;
    }
    free(table);
    free(entries);
    return count == coarse->vertex_count;
}

/* A coarse triangle stands for many facets, so its corners get their normals, and are shaded smoothly. */
static void take_face_normals(const Geometry *coarse)
{
    for (size_t i = 0; i < coarse->vertex_count; i += 3) {
        const Float3 *at = coarse->positions + i;
        Double3 cross = triangle_cross(double3_of(at[0]), double3_of(at[1]), double3_of(at[2]));
        coarse->normals[i] = coarse->normals[i + 1] = coarse->normals[i + 2] = float3_of(double3_unit(cross));
    }
}

/* Lets the corners of a cluster share their vertices, which have only a position and a normal. A slot
 * remembers the last vertex that had its hash. */
static void share_vertices(Geometry *coarse)
{
    enum { SLOTS = 1024 };
    uint32_t next = 0;
    for (size_t number = 0; number < coarse->cluster_count; number++) {
        Cluster *cluster = &coarse->clusters[number];
        uint32_t slots[SLOTS] = {0};
        uint32_t count = 0;
        Float3 *positions = coarse->positions + next;
        Float3 *normals = coarse->normals + next;
        for (uint32_t i = 0; i < cluster->vertex_count; i++) {
            Float3 position = positions[count] = coarse->positions[cluster->first_vertex + i];
            Float3 normal = normals[count] = coarse->normals[cluster->first_vertex + i];
            uint32_t *slot = &slots[(position_hash(position) ^ position_hash(normal) >> 16) % SLOTS];
            if (count == 0 || !same_position(positions[*slot], position) ||
                !same_position(normals[*slot], normal))
                *slot = count++;
            uint32_t *corners = &coarse->corners[number * CLUSTER_TRIANGLES + i / 3];
            *corners = (i % 3 == 0 ? 0 : *corners) | *slot << i % 3 * CORNER_BITS;
        }
        cluster->first_vertex = next;
        cluster->vertex_count = count;
        next += count;
    }
    coarse->vertex_count = next;
}

static bool copy_triangles(Geometry *coarse, const Cells *cells, const Indices *triangles)
{
    Indices vertices = {0};
    bool ok = ARRAY_RESIZE(vertices, 3 * triangles->count);
    for (size_t i = 0; ok && i < 3 * triangles->count; i++)
        vertices.items[i] = geometry_vertex(cells->whole, triangles->items[i / 3], (int)(i % 3));
    ok = ok && geometry_reserve_triangles(coarse, triangles->count) &&
         geometry_gather_triangles(coarse, cells->whole, triangles, &vertices);
    if (ok && cells->whole->is_faceted)
        take_face_normals(coarse);
    ok = ok && merge_vertices(cells, coarse);
    if (ok)
        geometry_cluster_loose(coarse);
    if (ok && !coarse->uvs[0] && !coarse->uvs[1] && !coarse->colors)
        share_vertices(coarse);
    free(vertices.items);
    return ok;
}

bool geometry_simplify(Geometry *coarse, const Geometry *whole, double cell, Pool *pool)
{
    *coarse = (Geometry){.placement = whole->placement,
                         .bounds = whole->bounds,
                         .has_vertex_alpha = whole->has_vertex_alpha,
                         .only_material = whole->only_material};
    Cells cells = {whole, (float)(1 / cell)};
    size_t most = (size_t)(MOST_KEPT * (double)(whole->triangle_count + whole->points.count));
    Indices triangles = {0};
    Indices points = {0};
    bool ok = choose_triangles(&cells, MIN(most, MOST_TRIANGLES), &triangles, pool) &&
              choose_points(&cells, MIN(most - triangles.count, MOST_POINTS), &points) &&
              copy_triangles(coarse, &cells, &triangles) && geometry_gather_points(coarse, whole, &points) &&
              ARRAY_APPEND(coarse->line_ends, whole->line_ends.items, whole->line_ends.count) &&
              ARRAY_APPEND(coarse->parts, whole->parts.items, whole->parts.count);
    if (!ok)
        geometry_free(coarse);
    free(triangles.items);
    free(points.items);
    return ok;
}
