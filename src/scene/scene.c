#include "scene/scene.h"

#include "scene/clusters.h"

static Point mark_at(const Mesh *mesh, uint32_t vertex, uint32_t material_number)
{
    const Material *material = &mesh->palette.materials.items[material_number];
    Point mark = {.position = mesh->positions.items[vertex]};
    if (vertex < mesh->colors.count && mesh->corners[CHANNEL_COLOR].count == 0 &&
        mesh->colors.items[vertex].alpha >= 0)
        mark.color = pixel_pack(double3_of(mesh->colors.items[vertex].rgb), 1);
    else if (material->has_color)
        mark.color = pixel_pack(double3_of(material->color), 1);
    if (mesh->normals.count == mesh->positions.count && mesh->corners[CHANNEL_NORMAL].count == 0) {
        Double3 normal = double3_of(mesh->normals.items[vertex]);
        if (isfinite(double3_dot(normal, normal)))
            mark.normal = float3_of(double3_unit(normal));
    }
    return mark;
}

static bool build_marks(Scene *scene, const Mesh *mesh)
{
    if (!ARRAY_RESIZE(scene->points, mesh->points.count) ||
        !ARRAY_RESIZE(scene->line_ends, 2 * mesh->lines.count))
        return false;
    for (size_t i = 0; i < mesh->points.count; i++)
        scene->points.items[i] = mark_at(mesh, mesh->points.items[i].from, mesh->points.items[i].material);
    for (size_t i = 0; i < mesh->lines.count; i++) {
        Stroke line = mesh->lines.items[i];
        scene->line_ends.items[2 * i] = mark_at(mesh, line.from, line.material);
        scene->line_ends.items[2 * i + 1] = mark_at(mesh, line.to, line.material);
    }
    return true;
}

bool scene_build(Scene *scene, Mesh *mesh, double crease_angle, Pool *pool)
{
    *scene = (Scene){.placement = mesh->placement, .bounds = mesh->bounds};
    bool ok = build_marks(scene, mesh) && clusters_build(scene, mesh, crease_angle, pool);
    scene->palette = mesh->palette;
    mesh->palette = (Palette){0};
    mesh_free(mesh);
    if (!ok)
        scene_free(scene);
    return ok;
}

void scene_free(Scene *scene)
{
    free(scene->positions);
    free(scene->normals);
    free(scene->uvs);
    free(scene->colors);
    free(scene->corners);
    free(scene->file_order);
    free(scene->materials);
    free(scene->clusters);
    free(scene->points.items);
    free(scene->line_ends.items);
    palette_free(&scene->palette);
    *scene = (Scene){0};
}
