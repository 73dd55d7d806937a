#include "scene/detail/simplify.h"

#include <cglm/struct/vec3.h>

enum { CLUSTER_BATCH = 64, CELL_BITS = 21 };

/* A copy may keep this share of the primitives. With more than the next two it would be slow anyway. */
static const double MOST_KEPT = 0.4;
enum { MOST_TRIANGLES = 3 << 20, MOST_POINTS = 12 << 20 };
static const double POINTS_IN_CELL = 2;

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
} Mean;

static Mean *mean_of_cell(Mean *table, int bits, uint64_t cell)
{
    size_t at = (size_t)(cell * 0x9e3779b97f4a7c15u >> (64 - bits));
    while (table[at].cell != 0 && table[at].cell != cell)
        at = (at + 1) & (((size_t)1 << bits) - 1);
    table[at].cell = cell;
    return &table[at];
}

/* Moves each vertex to the mean of those in its cell, which lies on the surface where that is flat. It takes
 * their mean normal too, unless that is more than 60 degrees from its own, as at a crease. */
static bool merge_vertices(const Cells *cells, const Geometry *coarse)
{
    int bits = 64 - __builtin_clzll(coarse->vertex_count + 1);
    Mean *table = memory_new((size_t)1 << bits, sizeof *table);
    if (!table)
        return false;
    for (size_t i = 0; i < coarse->vertex_count; i++) {
        Mean *mean = mean_of_cell(table, bits, cell_of(cells, coarse->positions[i]));
        mean->count++;
        mean->position = glms_vec3_lerp(mean->position, coarse->positions[i], 1 / mean->count);
        mean->normal = glms_vec3_add(mean->normal, coarse->normals[i]);
    }
    for (size_t i = 0; i < coarse->vertex_count; i++) {
        const Mean *mean = mean_of_cell(table, bits, cell_of(cells, coarse->positions[i]));
        Float3 normal = glms_vec3_normalize(mean->normal);
        coarse->positions[i] = mean->position;
        if (glms_vec3_dot(normal, coarse->normals[i]) > 0.5f)
            coarse->normals[i] = normal;
    }
    free(table);
    return true;
}

static bool copy_triangles(Geometry *coarse, const Cells *cells, const Indices *triangles)
{
    Indices vertices = {0};
    bool ok = ARRAY_RESIZE(vertices, 3 * triangles->count);
    for (size_t i = 0; ok && i < 3 * triangles->count; i++)
        vertices.items[i] = geometry_vertex(cells->whole, triangles->items[i / 3], (int)(i % 3));
    ok = ok && geometry_reserve_triangles(coarse, triangles->count) &&
         geometry_gather_triangles(coarse, cells->whole, triangles, &vertices) &&
         merge_vertices(cells, coarse);
    if (ok)
        geometry_cluster_loose(coarse);
    free(vertices.items);
    return ok;
}

bool geometry_simplify(Geometry *coarse, const Geometry *whole, double cell, Pool *pool)
{
    *coarse = (Geometry){.placement = whole->placement,
                         .bounds = whole->bounds,
                         .has_vertex_alpha = whole->has_vertex_alpha,
                         .is_faceted = whole->is_faceted,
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
