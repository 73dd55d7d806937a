#include "asset/points_lines.h"

#include "base/sort.h"
#include "mesh/locality.h"
#include "mesh/normals/normals.h"

#include <cglm/struct/vec3.h>

enum { BATCH = 64, LOOK_AHEAD = 32 };

typedef struct PointCopying {
    const Geometry *geometry;
    const Mesh *mesh;
    const Palette *palette;
    uint32_t *order; /* or NULL for the file's */
} PointCopying;

static Point point_at(const PointCopying *job, uint32_t vertex, uint32_t material_number)
{
    const Mesh *mesh = job->mesh;
    const Material *material = &job->palette->materials.items[material_number];
    Point point = {.position = mesh->positions.items[vertex]};
    if (vertex < mesh->colors.count && mesh->corners[CHANNEL_COLOR].count == 0 &&
        mesh->colors.items[vertex].alpha >= 0)
        point.color = pixel_pack(double3_of(mesh->colors.items[vertex].rgb), 1);
    else if (material->has_color)
        point.color = pixel_pack(double3_of(material->color), 1);
    return point;
}

static PointOrLine mesh_point_at(const PointCopying *job, size_t place)
{
    uint32_t number = job->order ? job->order[place] : (uint32_t)place;
    return job->mesh->is_cloud ? (PointOrLine){number, number, 0} : job->mesh->points.items[number];
}

static void copy_points(void *context, size_t first, size_t end, UNUSED int worker)
{
    const PointCopying *job = context;
    const Geometry *geometry = job->geometry;
    const Mesh *mesh = job->mesh;
    size_t stop = MIN(end * CLUSTER_POINTS, geometry->points.count);
    for (size_t place = first * CLUSTER_POINTS; place < stop; place++) {
        uint32_t coming = mesh_point_at(job, MIN(place + LOOK_AHEAD, stop - 1)).from;
        __builtin_prefetch(mesh->positions.items + coming);
        if (coming < mesh->colors.count)
            __builtin_prefetch(mesh->colors.items + coming);
        PointOrLine primitive = mesh_point_at(job, place);
        geometry->points.items[place] = point_at(job, primitive.from, primitive.material);
        if (geometry->point_normals) {
            Double3 normal = double3_of(mesh->normals.items[primitive.from]);
            geometry->point_normals[place] = normal_is_usable(normal) ? normal_pack(normal) : NO_NORMAL;
        }
    }
    for (size_t cluster = first; cluster < end; cluster++)
        geometry_fit_points(geometry, cluster);
}

static uint32_t *sort_points(const Mesh *mesh, Pool *pool)
{
    size_t count = mesh_point_count(mesh);
    if (mesh->is_cloud)
        return locality_order((Scatter){mesh->positions.items, NULL, count, mesh->bounds}, CLUSTER_POINTS,
                              pool);
    Float3 *positions = memory_new(count, sizeof *positions);
    for (size_t i = 0; positions && i < count; i++)
        positions[i] = mesh->positions.items[mesh->points.items[i].from];
    uint32_t *order =
        positions ? locality_order((Scatter){positions, NULL, count, mesh->bounds}, CLUSTER_POINTS, pool)
                  : NULL;
    free(positions);
    return order;
}

/* The median, over some points, of the distance to the fourth nearest in their cluster. On a grid that is its
 * step; among random points it is 1.1 times the side of the area that each has. */
static float spacing_of(const Geometry *geometry)
{
    enum { SAMPLES = 101, NEIGHBOUR = 4 };
    float spacings[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++) {
        size_t own = i * geometry->points.count / SAMPLES;
        const Cluster *cluster = &geometry->point_clusters[own / CLUSTER_POINTS];
        float nearest[NEIGHBOUR + 1] = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};
        for (size_t k = 0; k < cluster->vertex_count; k++) {
            float distance = glms_vec3_distance(geometry->points.items[own].position,
                                                geometry->points.items[cluster->first_vertex + k].position);
            for (int place = NEIGHBOUR; place >= 0 && distance < nearest[place]; place--)
                nearest[place] = place > 0 ? MAX(distance, nearest[place - 1]) : distance;
        }
        spacings[i] = nearest[NEIGHBOUR];
    }
    sort_floats(spacings, SAMPLES);
    return spacings[SAMPLES / 2];
}

static bool build_points(Geometry *geometry, PointCopying *job, Pool *pool)
{
    const Mesh *mesh = job->mesh;
    size_t count = mesh_point_count(mesh);
    bool sorted = mesh->parts.count == 0 && rig_is_empty(&mesh->rig);
    bool lit = mesh->normals.count == mesh->positions.count && mesh->corners[CHANNEL_NORMAL].count == 0;
    job->order = sorted ? sort_points(mesh, pool) : NULL;
    geometry->point_cluster_count = (count + CLUSTER_POINTS - 1) / CLUSTER_POINTS;
    geometry->point_clusters = memory_new(geometry->point_cluster_count, sizeof(Cluster));
    geometry->point_normals = lit ? memory_new(count, sizeof(PackedNormal)) : NULL;
    bool ok = (job->order || !sorted) && geometry->point_clusters && (geometry->point_normals || !lit) &&
              ARRAY_RESIZE(geometry->points, count);
    if (ok)
        pool_run(pool, geometry->point_cluster_count, BATCH, copy_points, job);
    for (size_t i = 0; ok && !rig_is_empty(&mesh->rig) && i < count; i++)
        ok = ARRAY_PUSH(geometry->sources, mesh_point_at(job, i).from);
    for (size_t i = 0; ok && mesh->field.count > 0 && i < count; i++)
        ok = ARRAY_PUSH(geometry->field, mesh->field.items[mesh_point_at(job, i).from]);
    geometry->point_spacing = ok ? spacing_of(geometry) : 0;
    free(job->order);
    return ok;
}

bool geometry_add_points_lines(Geometry *geometry, const Mesh *mesh, const Palette *palette, Pool *pool)
{
    PointCopying job = {geometry, mesh, palette, NULL};
    bool ok = mesh_point_count(mesh) == 0 || build_points(geometry, &job, pool);
    for (size_t i = 0; ok && i < 2 * mesh->lines.count; i++) {
        PointOrLine line = mesh->lines.items[i / 2];
        uint32_t vertex = i % 2 ? line.to : line.from;
        ok = ARRAY_PUSH(geometry->line_ends, point_at(&job, vertex, line.material)) &&
             (rig_is_empty(&mesh->rig) || ARRAY_PUSH(geometry->sources, vertex)) &&
             (mesh->field.count == 0 || ARRAY_PUSH(geometry->field, mesh->field.items[vertex]));
    }
    return ok;
}
