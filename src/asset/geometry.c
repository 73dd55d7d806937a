#include "asset/geometry.h"

#include "lanes/vec3s.h"
#include "mesh/xyz.h"

#include <cglm/struct/vec3.h>

uint32_t geometry_part(const Geometry *geometry, Primitive primitive, uint32_t place, uint32_t otherwise)
{
    size_t begun = 0;
    for (size_t end = geometry->parts.count; begun < end;) {
        size_t middle = (begun + end) / 2;
        const PartRun *run = &geometry->parts.items[middle];
        if ((uint32_t[]){run->triangle, run->line, run->point}[primitive] <= place)
            begun = middle + 1;
        else
            end = middle;
    }
    return begun > 0 ? geometry->parts.items[begun - 1].node : otherwise;
}

static void set_box(Cluster *cluster, XyzBox box)
{
    Xyz centre = (box.low + box.high) / 2;
    cluster->centre = float3_of_xyz(centre);
    cluster->reach = float3_of_xyz(floats_max(box.high - centre, centre - box.low));
    cluster->cone_axis = (Float3){0};
    cluster->cone_sine = NO_CONE;
}

void geometry_fit_box(const Geometry *geometry, size_t cluster)
{
    assert(cluster < geometry->cluster_count);
    Cluster *own = &geometry->clusters[cluster];
    XyzBox box = xyz_box_empty();
    for (size_t i = 0; i < own->vertex_count; i++)
        box = xyz_box_with(box, xyz_load(&geometry->positions[own->first_vertex + i]));
    set_box(own, box);
}

void geometry_fit_points(const Geometry *geometry, size_t point_cluster)
{
    assert(geometry->points.items);
    Cluster *own = &geometry->point_clusters[point_cluster];
    own->first_vertex = (uint32_t)(point_cluster * CLUSTER_POINTS);
    own->vertex_count = (uint32_t)MIN(geometry->points.count - own->first_vertex, CLUSTER_POINTS);
    XyzBox box = xyz_box_empty();
    for (size_t i = 0; i < own->vertex_count; i++) {
        Float3 position = geometry->points.items[own->first_vertex + i].position;
        box = xyz_box_with(box, (Xyz){position.x, position.y, position.z});
    }
    set_box(own, box);
}

/* Of a vector of triangles. They are zero where one has no area. */
INLINE Vec3s face_normals(const Float3 *positions, Ints packed_corners)
{
    Vec3s corners[3];
    for (int i = 0; i < 3; i++) {
        Offsets at;
        offsets_set(&at, 3 * (packed_corners >> i * CORNER_BITS & CORNER_MASK));
        corners[i] = vec3s_of_rows(rows_load(positions->raw, &at));
    }
    Vec3s cross = vec3s_cross(vec3s_sub(corners[1], corners[0]), vec3s_sub(corners[2], corners[0]));
    Floats length = floats_sqrt(vec3s_dot(cross, cross));
    return vec3s_scale(cross, floats_select(floats_less(floats(0), length), 1 / length, floats(0)));
}

void geometry_fit_cone(const Geometry *geometry, size_t cluster)
{
    Cluster *own = &geometry->clusters[cluster];
    /* A vertex is loaded as four floats. The last one's fourth would be the next cluster's, which another
     * thread may be writing, so they are read from a copy. */
    Float3 positions[CLUSTER_VERTICES + 1];
    memcpy(positions, geometry->positions + own->first_vertex, own->vertex_count * sizeof *positions);
    positions[own->vertex_count] = (Float3){0};
    const uint32_t *corners = geometry->corners + cluster * CLUSTER_TRIANGLES;
    size_t size = geometry_cluster_size(geometry, cluster);
    Vec3s normals[CLUSTER_TRIANGLES / LANES];
    Vec3s sum = vec3s_grey(0);
    for (size_t i = 0; i < size; i += LANES) {
        normals[i / LANES] =
            face_normals(positions, ints_select(mask_first(size - i), ints_load(corners + i), ints(0)));
        sum = vec3s_add(sum, normals[i / LANES]);
    }
    Rows lanes = rows_transpose((Rows){sum.x, sum.y, sum.z, sum.z});
    own->cone_axis =
        float3_of(double3_unit(double3_of(float3_of_xyz(lanes.x + lanes.y + lanes.z + lanes.w))));
    Floats least = floats(1);
    for (size_t i = 0; i * LANES < size; i++)
        least = floats_min(least, floats_select(floats_less(floats(0), vec3s_dot(normals[i], normals[i])),
                                                vec3s_dot(normals[i], vec3s_all(own->cone_axis)), floats(1)));
    float cosine =
        glms_vec3_norm2(own->cone_axis) > 0 ? MIN(MIN(least[0], least[1]), MIN(least[2], least[3])) : 0;
    const float rounding = 2e-3f;
    own->cone_sine = cosine > 0 ? sqrtf(1 - cosine * cosine) + rounding : NO_CONE;
}

void geometry_cluster_loose(const Geometry *geometry)
{
    assert(geometry->vertex_count == 3 * geometry->triangle_count);
    for (uint32_t i = 0; i < geometry->triangle_count; i++) {
        uint32_t first = 3 * (i % CLUSTER_TRIANGLES);
        geometry->corners[i] = first | (first + 1) << CORNER_BITS | (first + 2) << 2 * CORNER_BITS;
    }
    for (uint32_t i = 0; i < geometry->cluster_count; i++) {
        geometry->clusters[i] = (Cluster){.first_vertex = i * CLUSTER_VERTICES,
                                          .vertex_count = 3 * (uint32_t)geometry_cluster_size(geometry, i)};
        geometry_fit_box(geometry, i);
    }
}

/* The items of an array that have these numbers. */
static void *gather(const void *items, size_t size, const Indices *numbers, bool *ok)
{
    char *chosen = items ? memory_new(numbers->count + CLUSTER_TRIANGLES, size) : NULL;
    *ok &= chosen || !items;
    for (size_t i = 0; chosen && i < numbers->count; i++)
        memcpy(chosen + i * size, (const char *)items + numbers->items[i] * size, size);
    return chosen;
}

bool geometry_gather_triangles(Geometry *to, const Geometry *from, const Indices *triangles,
                               const Indices *vertices)
{
    bool ok = true;
    to->file_order = gather(from->file_order, sizeof(uint32_t), triangles, &ok);
    to->materials = gather(from->materials, sizeof(uint32_t), triangles, &ok);
    to->vertex_count = vertices->count;
    to->positions = gather(from->positions, sizeof(Float3), vertices, &ok);
    to->normals = gather(from->normals, sizeof(Float3), vertices, &ok);
    for (int set = 0; set < UV_SETS; set++)
        to->uvs[set] = gather(from->uvs[set], sizeof(Float2), vertices, &ok);
    to->colors = gather(from->colors, sizeof(Color), vertices, &ok);
    to->tangents = gather(from->tangents, sizeof(Float4), vertices, &ok);
    return ok;
}

bool geometry_gather_points(Geometry *to, const Geometry *from, const Indices *points)
{
    bool ok = true;
    to->points =
        (Points){gather(from->points.items, sizeof(Point), points, &ok), points->count, points->count};
    to->point_spacing = from->point_spacing;
    to->point_normals = gather(from->point_normals, sizeof(PackedNormal), points, &ok);
    to->point_cluster_count = (points->count + CLUSTER_POINTS - 1) / CLUSTER_POINTS;
    to->point_clusters = memory_new(to->point_cluster_count, sizeof(Cluster));
    for (size_t cluster = 0; ok && to->point_clusters && cluster < to->point_cluster_count; cluster++)
        geometry_fit_points(to, cluster);
    return ok && to->point_clusters;
}

bool geometry_reserve_triangles(Geometry *geometry, size_t count)
{
    geometry->triangle_count = count;
    geometry->cluster_count = (count + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
    geometry->clusters = memory_new(geometry->cluster_count, sizeof(Cluster));
    geometry->corners = memory_new(count, sizeof(uint32_t));
    return geometry->clusters && geometry->corners;
}

bool geometry_as_mesh(const Geometry *geometry, Mesh *mesh)
{
    *mesh = (Mesh){.bounds = geometry->bounds, .positions = {geometry->positions, geometry->vertex_count}};
    Indices *corners = &mesh->corners[CHANNEL_POSITION];
    if (!ARRAY_RESIZE(*corners, 3 * geometry->triangle_count))
        return false;
    for (size_t i = 0; i < corners->count; i++)
        corners->items[i] = geometry_vertex(geometry, i / 3, (int)(i % 3));
    return true;
}

static Box with_clusters(Box box, const Cluster *clusters, size_t count)
{
    for (const Cluster *cluster = clusters; count-- > 0; cluster++)
        box = box_join(box, (Box){glms_vec3_sub(cluster->centre, cluster->reach),
                                  glms_vec3_add(cluster->centre, cluster->reach)});
    return box;
}

void geometry_fit_bounds(Geometry *geometry)
{
    Box box = with_clusters(EMPTY_BOX, geometry->clusters, geometry->cluster_count);
    box = with_clusters(box, geometry->point_clusters, geometry->point_cluster_count);
    for (size_t i = 0; i < geometry->line_ends.count; i++)
        box = box_with(box, geometry->line_ends.items[i].position);
    geometry->bounds = box;
}

void geometry_free(Geometry *geometry)
{
    free(geometry->positions);
    free(geometry->normals);
    for (int set = 0; set < UV_SETS; set++)
        free(geometry->uvs[set]);
    free(geometry->colors);
    free(geometry->tangents);
    free(geometry->corners);
    free(geometry->file_order);
    free(geometry->materials);
    free(geometry->clusters);
    free(geometry->points.items);
    free(geometry->line_ends.items);
    free(geometry->point_normals);
    free(geometry->point_clusters);
    free(geometry->parts.items);
    free(geometry->edges.items);
    rig_free(&geometry->rig);
    free(geometry->sources.items);
    free(geometry->field.items);
    *geometry = (Geometry){0};
}
