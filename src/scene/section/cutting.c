#include "scene/section/cutting.h"

/* A place between two of the original's vertices. */
typedef struct PieceCorner {
    uint32_t from, to;
    double fraction;
} PieceCorner;

void cut_plane_span(CutPlane plane, Double3 centre, Double3 reach, double span[2])
{
    double middle = double3_dot(plane.normal, centre) - plane.offset;
    double range =
        fabs(plane.normal.x) * reach.x + fabs(plane.normal.y) * reach.y + fabs(plane.normal.z) * reach.z;
    range += 1e-6 * (range + fabs(plane.offset));
    span[0] = middle - range;
    span[1] = middle + range;
}

static double beyond(CutPlane plane, Float3 position)
{
    return double3_dot(plane.normal, double3_of(position)) - plane.offset;
}

static void mix(const float *values, size_t width, PieceCorner corner, float *out)
{
    for (size_t i = 0; i < width; i++)
        out[i] = (float)(values[corner.from * width + i] * (1 - corner.fraction) +
                         values[corner.to * width + i] * corner.fraction);
}

/* A crossing counts from the end that is kept, so that both triangles on an edge get the very same point. */
static bool cut_triangle(Cutting *cutting, const Geometry *whole, CutPlane plane, uint32_t triangle)
{
    PieceCorner polygon[4];
    Float3 crossings[2];
    size_t count = 0;
    bool is_crossed = false;
    for (int i = 0; i < 3; i++) {
        uint32_t ends[2] = {geometry_vertex(whole, triangle, i),
                            geometry_vertex(whole, triangle, (i + 1) % 3)};
        double at[2] = {beyond(plane, whole->positions[ends[0]]), beyond(plane, whole->positions[ends[1]])};
        bool enters = at[0] >= 0;
        if (!enters)
            polygon[count++] = (PieceCorner){ends[0], ends[0], 0};
        if (enters != (at[1] >= 0)) {
            polygon[count] =
                (PieceCorner){ends[enters], ends[!enters], at[enters] / (at[enters] - at[!enters])};
            mix(whole->positions->raw, 3, polygon[count++], crossings[!enters].raw);
            is_crossed = true;
        }
    }
    for (size_t i = 2; i < count; i++)
        if (!ARRAY_APPEND(cutting->corners, ((PieceCorner[]){polygon[0], polygon[i - 1], polygon[i]}), 3) ||
            !ARRAY_PUSH(cutting->origins, triangle))
            return false;
    return !is_crossed ||
           (ARRAY_APPEND(cutting->outline, crossings, 2) && ARRAY_PUSH(cutting->crossed, triangle));
}

static bool cut_clusters(Cutting *cutting, const Geometry *whole, CutPlane plane)
{
    Points *points = &cutting->pieces.points;
    for (size_t i = 0; i < whole->cluster_count + whole->point_cluster_count; i++) {
        bool of_points = i >= whole->cluster_count;
        const Cluster *cluster =
            of_points ? &whole->point_clusters[i - whole->cluster_count] : &whole->clusters[i];
        double span[2];
        cut_plane_span(plane, double3_of(cluster->centre), double3_of(cluster->reach), span);
        cutting->left_out.items[i] = span[1] >= 0;
        if (span[1] < 0 || span[0] >= 0)
            continue;
        for (size_t k = 0; !of_points && k < geometry_cluster_size(whole, i); k++)
            if (!cut_triangle(cutting, whole, plane, (uint32_t)(i * CLUSTER_TRIANGLES + k)))
                return false;
        for (uint32_t k = cluster->first_vertex;
             of_points && k < cluster->first_vertex + cluster->vertex_count; k++)
            if (beyond(plane, whole->points.items[k].position) < 0 &&
                !(ARRAY_PUSH(*points, whole->points.items[k]) && ARRAY_PUSH(cutting->pieces.sources, k)))
                return false;
    }
    return true;
}

static bool cut_lines(Points *kept, const Points *ends, CutPlane plane)
{
    for (size_t i = 0; i < ends->count; i += 2) {
        Point line[2] = {ends->items[i], ends->items[i + 1]};
        double at[2] = {beyond(plane, line[0].position), beyond(plane, line[1].position)};
        if (at[0] >= 0 && at[1] >= 0)
            continue;
        if (at[0] >= 0 || at[1] >= 0)
            mix((const float *)(Float3[]){line[0].position, line[1].position}, 3,
                (PieceCorner){0, 1, at[0] / (at[0] - at[1])}, line[at[1] >= 0].position.raw);
        if (!ARRAY_APPEND(*kept, line, 2))
            return false;
    }
    return true;
}

/* From the cutting's one block, if the original has such an array. Zeroed, and with room to spare, since idle
 * lanes read beyond the end. */
static void *take(char **memory, const void *original, size_t count, size_t size)
{
    if (!original)
        return NULL;
    size_t bytes = (count + CLUSTER_TRIANGLES) * size;
    *memory += bytes;
    return memset(*memory - bytes, 0, bytes);
}

static void *mix_all(char **memory, const Cutting *cutting, const void *original, size_t width)
{
    float *own = take(memory, original, cutting->corners.count, width * sizeof(float));
    for (size_t i = 0; own && i < cutting->corners.count; i++)
        mix(original, width, cutting->corners.items[i], own + i * width);
    return own;
}

static uint32_t *pick_all(char **memory, const uint32_t *original, const Indices *numbers)
{
    uint32_t *own = take(memory, original, numbers->count, sizeof *own);
    for (size_t i = 0; own && i < numbers->count; i++)
        own[i] = original[numbers->items[i]];
    return own;
}

static bool build_pieces(Cutting *cutting, const Geometry *whole)
{
    enum { MOST_BYTES_EACH = 128 };
    Geometry *pieces = &cutting->pieces;
    pieces->vertex_count = cutting->corners.count;
    pieces->triangle_count = cutting->origins.count;
    pieces->cluster_count = (pieces->triangle_count + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
    pieces->point_cluster_count = (pieces->points.count + CLUSTER_POINTS - 1) / CLUSTER_POINTS;
    if (!ARRAY_RESIZE(cutting->memory,
                      (pieces->vertex_count + pieces->points.count + 2 * (size_t)CLUSTER_TRIANGLES) *
                          MOST_BYTES_EACH))
        return false;
    char *memory = cutting->memory.items;
    pieces->positions = mix_all(&memory, cutting, whole->positions, 3);
    pieces->normals = mix_all(&memory, cutting, whole->normals, 3);
    for (int set = 0; set < UV_SETS; set++)
        pieces->uvs[set] = mix_all(&memory, cutting, whole->uvs[set], 2);
    pieces->colors = mix_all(&memory, cutting, whole->colors, 4);
    pieces->tangents = mix_all(&memory, cutting, whole->tangents, 4);
    pieces->file_order = pick_all(&memory, whole->file_order, &cutting->origins);
    pieces->materials = pick_all(&memory, whole->materials, &cutting->origins);
    pieces->point_normals = pick_all(&memory, whole->point_normals, &pieces->sources);
    pieces->corners = take(&memory, whole->corners, pieces->triangle_count, sizeof(uint32_t));
    pieces->clusters = take(&memory, whole->clusters, pieces->cluster_count, sizeof(Cluster));
    pieces->point_clusters =
        take(&memory, whole->point_clusters, pieces->point_cluster_count, sizeof(Cluster));
    assert(memory <= cutting->memory.items + cutting->memory.count);
    geometry_cluster_loose(pieces);
    for (size_t i = 0; i < pieces->point_cluster_count; i++)
        geometry_fit_points(pieces, i);
    return true;
}

bool geometry_cut(Cutting *cutting, const Geometry *whole, CutPlane plane)
{
    Geometry *pieces = &cutting->pieces;
    *pieces = (Geometry){.placement = whole->placement,
                         .bounds = whole->bounds,
                         .triangles_before = whole->triangles_before,
                         .is_faceted = whole->is_faceted,
                         .only_material = whole->only_material,
                         .points = pieces->points,
                         .line_ends = pieces->line_ends,
                         .sources = pieces->sources,
                         .parts = whole->parts};
    pieces->points.count = pieces->line_ends.count = pieces->sources.count = cutting->origins.count =
        cutting->outline.count = cutting->crossed.count = cutting->corners.count = 0;
    if (!ARRAY_RESIZE(cutting->left_out, whole->cluster_count + whole->point_cluster_count))
        return false;
    cutting->kept = *whole;
    cutting->kept.line_ends.count = 0;
    cutting->kept.clusters_left_out = cutting->left_out.items;
    cutting->kept.points_left_out = cutting->left_out.items + whole->cluster_count;
    return cut_clusters(cutting, whole, plane) && cut_lines(&pieces->line_ends, &whole->line_ends, plane) &&
           build_pieces(cutting, whole);
}

void cutting_free(Cutting *cutting)
{
    free(cutting->pieces.points.items);
    free(cutting->pieces.line_ends.items);
    free(cutting->pieces.sources.items);
    free(cutting->origins.items);
    free(cutting->outline.items);
    free(cutting->crossed.items);
    free(cutting->left_out.items);
    free(cutting->corners.items);
    free(cutting->memory.items);
}
