#include "scene/subset.h"

typedef struct Sieve {
    const Geometry *whole;
    uint32_t node;
    const bool *hidden;
} Sieve;

static bool is_kept(const Sieve *sieve, Primitive primitive, size_t place)
{
    return !sieve->hidden[geometry_part(sieve->whole, primitive, (uint32_t)place, sieve->node)];
}

/* Packs the triangles into full clusters again, in their order, and lists the vertices that these need. */
static bool regroup(Geometry *subset, const Geometry *whole, const Indices *triangles, Indices *vertices)
{
    uint16_t numbers[CLUSTER_VERTICES]; /* of the old cluster's vertices in the new one, plus 1 */
    for (size_t i = 0; i < triangles->count; i++) {
        uint32_t triangle = triangles->items[i];
        Cluster *cluster = &subset->clusters[i / CLUSTER_TRIANGLES];
        if (i % CLUSTER_TRIANGLES == 0)
            cluster->first_vertex = (uint32_t)vertices->count;
        if (i % CLUSTER_TRIANGLES == 0 ||
            triangle >> CLUSTER_SHIFT != triangles->items[i - 1] >> CLUSTER_SHIFT)
            memset(numbers, 0, sizeof numbers);
        for (int corner = 0; corner < 3; corner++) {
            uint16_t *number = &numbers[whole->corners[triangle] >> (corner * CORNER_BITS) & CORNER_MASK];
            if (*number == 0 && !ARRAY_PUSH(*vertices, geometry_vertex(whole, triangle, corner)))
                return false;
            if (*number == 0)
                *number = (uint16_t)++cluster->vertex_count;
            subset->corners[i] |= (*number - 1u) << (corner * CORNER_BITS);
        }
    }
    return true;
}

static bool keep_triangles(Geometry *subset, const Sieve *sieve)
{
    const Geometry *whole = sieve->whole;
    Indices triangles = {0};
    Indices vertices = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < whole->triangle_count; i++)
        ok = !is_kept(sieve, PRIMITIVE_TRIANGLE, whole->file_order[i]) || ARRAY_PUSH(triangles, i);
    ok = ok && geometry_reserve_triangles(subset, triangles.count) &&
         regroup(subset, whole, &triangles, &vertices) &&
         geometry_gather_triangles(subset, whole, &triangles, &vertices);
    for (size_t cluster = 0; ok && cluster < subset->cluster_count; cluster++) {
        geometry_fit_box(subset, cluster);
        geometry_fit_cone(subset, cluster);
    }
    for (size_t i = 0; ok && i < subset->vertex_count; i++)
        subset->bounds = box_with(subset->bounds, subset->positions[i]);
    free(triangles.items);
    free(vertices.items);
    return ok;
}

/* Lists the points, or the lines' ends, and moves the parts' starts to match. */
static bool keep_points_or_lines(Geometry *subset, const Sieve *sieve, Primitive primitive, Indices *kept)
{
    size_t width = primitive == PRIMITIVE_LINE ? 2 : 1;
    const Points *all = width == 2 ? &sieve->whole->line_ends : &sieve->whole->points;
    kept->count = 0;
    for (uint32_t i = 0; i < all->count; i++) {
        if (!is_kept(sieve, primitive, i / width))
            continue;
        if (!ARRAY_PUSH(*kept, i) || (width == 2 && !ARRAY_PUSH(subset->line_ends, all->items[i])))
            return false;
        subset->bounds = box_with(subset->bounds, all->items[i].position);
    }
    for (size_t run = 0, before = 0; run < subset->parts.count; run++) {
        uint32_t *start = width == 2 ? &subset->parts.items[run].line : &subset->parts.items[run].point;
        while (before < kept->count && kept->items[before] / width < *start)
            before++;
        *start = (uint32_t)(before / width);
    }
    return true;
}

bool geometry_subset(Geometry *subset, const Geometry *whole, uint32_t node, const bool *hidden)
{
    *subset = (Geometry){.placement = whole->placement,
                         .bounds = EMPTY_BOX,
                         .triangles_before = whole->triangles_before,
                         .has_vertex_alpha = whole->has_vertex_alpha,
                         .only_material = whole->only_material};
    Sieve sieve = {whole, node, hidden};
    Indices kept = {0};
    bool ok = ARRAY_APPEND(subset->parts, whole->parts.items, whole->parts.count) &&
              keep_triangles(subset, &sieve) && keep_points_or_lines(subset, &sieve, PRIMITIVE_LINE, &kept) &&
              keep_points_or_lines(subset, &sieve, PRIMITIVE_POINT, &kept) &&
              geometry_gather_points(subset, whole, &kept);
    free(kept.items);
    return ok;
}
