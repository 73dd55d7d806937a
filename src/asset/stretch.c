#include "asset/stretch.h"

#include "mesh/normals/normals.h"

static bool compute_as_placed(Mesh *mesh, const Transform *world, double crease_angle, Pool *pool)
{
    size_t corners = 3 * mesh_triangle_count(mesh);
    double determinant = transform_determinant(world);
    Mesh placed = *mesh;
    placed.bounds = EMPTY_BOX;
    placed.positions.items = memory_new(mesh->positions.count, sizeof(Float3));
    for (size_t i = 0; placed.positions.items && i < mesh->positions.count; i++) {
        placed.positions.items[i] = float3_of(double3_scale(
            transform_direction(world, double3_of(mesh->positions.items[i])), 1 / cbrt(determinant)));
        placed.bounds = box_with(placed.bounds, placed.positions.items[i]);
    }
    Normals normals = {0};
    bool ok = placed.positions.items && vertex_normals(&placed, crease_angle, pool, &normals) &&
              ARRAY_RESIZE(mesh->normals, corners) && ARRAY_RESIZE(mesh->corners[CHANNEL_NORMAL], corners);
    for (uint32_t i = 0; ok && i < corners; i++) {
        /* Normals go out by the inverse transpose, so they come back by the transpose. */
        Double3 normal =
            double3_scale(double3_of(normal_unpack(corner_normal(&normals, mesh, i))), 1 / cbrt(determinant));
        for (int axis = 0; axis < 3; axis++)
            mesh->normals.items[i].raw[axis] =
                (float)double3_dot(double3_of(world->linear.col[axis]), normal);
        mesh->corners[CHANNEL_NORMAL].items[i] = i;
    }
    normals_free(&normals);
    free(placed.positions.items);
    return ok;
}

bool give_stretched_normals(Mesh *all_meshes, const Graph *graph, const Transform *worlds,
                            double crease_angle, Pool *pool)
{
    for (size_t i = 0; i < graph->nodes.count; i++) {
        Range meshes = graph->nodes.items[i].meshes;
        if (meshes.count == 0 || transform_keeps_angles(&worlds[i]) ||
            !isnormal(transform_determinant(&worlds[i])))
            continue;
        for (Mesh *mesh = all_meshes + meshes.first; meshes.count-- > 0; mesh++)
            if (mesh->normals.count == 0 && !mesh->is_faceted && mesh->smoothing.count == 0 &&
                rig_is_empty(&mesh->rig) && mesh_triangle_count(mesh) > 0 &&
                !compute_as_placed(mesh, &worlds[i], crease_angle, pool))
                return false;
    }
    return true;
}
