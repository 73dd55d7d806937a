#include "scene/deform.h"

#include "mesh/xyz.h"

enum { BATCH = 16 };

JointMatrix joint_matrix_of(const Transform *transform)
{
    const Float3 *columns = transform->linear.col;
    return (JointMatrix){
        {{columns[0], 0}, {columns[1], 0}, {columns[2], 0}, {float3_of(transform->shift), 0}}};
}

static void *copy_of(const void *items, size_t count, size_t size, bool *ok)
{
    void *copy = items ? memory_new(count + CLUSTER_TRIANGLES, size) : NULL;
    *ok &= copy || !items;
    return copy ? memcpy(copy, items, count * size) : NULL;
}

bool deformed_prepare(Deformed *deformed, const Geometry *original)
{
    if (deformed->original == original)
        return true;
    deformed_free(deformed);
    Geometry *own = &deformed->geometry;
    *own = *original;
    bool ok = true;
    own->positions = copy_of(own->positions, own->vertex_count, sizeof(Float3), &ok);
    own->normals = copy_of(own->normals, own->vertex_count, sizeof(Float3), &ok);
    own->tangents = copy_of(own->tangents, own->vertex_count, sizeof(Float4), &ok);
    own->clusters = copy_of(own->clusters, own->cluster_count, sizeof(Cluster), &ok);
    own->points.items = copy_of(own->points.items, own->points.count, sizeof(Point), &ok);
    own->point_clusters = copy_of(own->point_clusters, own->point_cluster_count, sizeof(Cluster), &ok);
    own->line_ends.items = copy_of(own->line_ends.items, own->line_ends.count, sizeof(Point), &ok);
    deformed->original = ok ? original : NULL;
    return ok;
}

void deformed_free(Deformed *deformed)
{
    Geometry *own = &deformed->geometry;
    free(own->positions);
    free(own->normals);
    free(own->tangents);
    free(own->clusters);
    free(own->points.items);
    free(own->point_clusters);
    free(own->line_ends.items);
    free(deformed->joints.items);
    *deformed = (Deformed){0};
}

typedef struct Vertex {
    Xyz position, normal, tangent;
} Vertex;

INLINE void morph(const Deformed *deformed, uint32_t source, Vertex *vertex)
{
    const Rig *rig = &deformed->original->rig;
    for (size_t i = 0; deformed->weights && i < rig->targets.count; i++) {
        const MorphTarget *target = &rig->targets.items[i];
        float weight = deformed->weights[i];
        if (weight != 0 && target->positions)
            vertex->position += weight * xyz_load(&target->positions[source]);
        if (weight != 0 && target->normals)
            vertex->normal += weight * xyz_load(&target->normals[source]);
    }
}

INLINE Xyz turn(const Xyz columns[3], Xyz v)
{
    return columns[0] * v[0] + columns[1] * v[1] + columns[2] * v[2];
}

/* Linear blend skinning: the vertex moves by the weighted sum of its joints' matrices. */
INLINE void skin(const Deformed *deformed, uint32_t source, Vertex *vertex)
{
    const Rig *rig = &deformed->original->rig;
    Xyz sum[4] = {floats(0), floats(0), floats(0), floats(0)};
    for (uint32_t set = 0; set < rig->sets; set++) {
        const Influence *influence = &rig->influences[(size_t)source * rig->sets + set];
        for (int i = 0; i < INFLUENCE_JOINTS; i++) {
            const Float4 *columns = deformed->joints.items[influence->joints[i]].columns;
            for (int column = 0; column < 4; column++)
                sum[column] += influence->weights[i] * xyz_load(&columns[column].xyz);
        }
    }
    *vertex =
        (Vertex){turn(sum, vertex->position) + sum[3], turn(sum, vertex->normal), turn(sum, vertex->tangent)};
}

INLINE void move(const Deformed *deformed, size_t place, Vertex *vertex)
{
    uint32_t source = deformed->original->sources.items[place];
    morph(deformed, source, vertex);
    if (deformed->joints.count > 0)
        skin(deformed, source, vertex);
    /* Whatever a file's numbers multiply up to, the renderers get finite ones. */
    vertex->position = floats_clamp(vertex->position, -1e18f, 1e18f);
}

INLINE Float3 unit_of(Xyz v)
{
    return float3_of_xyz(v * (1 / sqrtf(xyz_dot(v, v) + 1e-37f)));
}

/* For a mesh with no normals of its own to morph. Only the cluster's own faces are at hand. */
static void sum_face_normals(const Geometry *own, size_t number)
{
    const Cluster *cluster = &own->clusters[number];
    Xyz sums[CLUSTER_VERTICES] = {{0}};
    for (size_t i = 0; i < geometry_cluster_size(own, number); i++) {
        uint32_t at[3];
        for (int k = 0; k < 3; k++)
            at[k] = geometry_vertex(own, number * CLUSTER_TRIANGLES + i, k);
        Xyz cross = xyz_face_cross(xyz_load(&own->positions[at[0]]), xyz_load(&own->positions[at[1]]),
                                   xyz_load(&own->positions[at[2]]));
        for (int k = 0; k < 3; k++)
            sums[at[k] - cluster->first_vertex] += cross;
    }
    for (size_t i = 0; i < cluster->vertex_count; i++)
        own->normals[cluster->first_vertex + i] = unit_of(sums[i]);
}

static void deform_clusters(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Deformed *deformed = context;
    const Geometry *from = deformed->original;
    const Geometry *own = &deformed->geometry;
    for (size_t number = first; number < end; number++) {
        const Cluster *cluster = &own->clusters[number];
        for (size_t i = cluster->first_vertex; i < cluster->first_vertex + cluster->vertex_count; i++) {
            Vertex vertex = {xyz_load(&from->positions[i]), xyz_load(&from->normals[i]),
                             own->tangents ? xyz_load(&from->tangents[i].xyz) : floats(0)};
            move(deformed, i, &vertex);
            own->positions[i] = float3_of_xyz(vertex.position);
            own->normals[i] = unit_of(vertex.normal);
            if (own->tangents)
                own->tangents[i].xyz = unit_of(vertex.tangent);
        }
        if (deformed->weights && own->has_computed_normals)
            sum_face_normals(own, number);
        geometry_fit_box(own, number);
    }
}

static void deform_points(const Deformed *deformed, const Points *from, Point *to, size_t first_place)
{
    for (size_t i = 0; i < from->count; i++) {
        Vertex vertex = {xyz_load(&from->items[i].position), floats(0), floats(0)};
        move(deformed, first_place + i, &vertex);
        to[i].position = float3_of_xyz(vertex.position);
    }
}

void deformed_update(Deformed *deformed, Pool *pool)
{
    Geometry *own = &deformed->geometry;
    const Geometry *from = deformed->original;
    assert(from && (deformed->joints.count == 0 || deformed->joints.count >= from->rig.joint_count));
    pool_run(pool, own->cluster_count, BATCH, deform_clusters, deformed);
    deform_points(deformed, &from->points, own->points.items, own->vertex_count);
    deform_points(deformed, &from->line_ends, own->line_ends.items, own->vertex_count + own->points.count);
    for (size_t cluster = 0; cluster < own->point_cluster_count; cluster++)
        geometry_fit_points(own, cluster);
    geometry_fit_bounds(own);
}
