#include "mesh/normals/smoothing.h"

static uint32_t group_of(const Mesh *mesh, uint32_t corner)
{
    return corner / 3 < mesh->smoothing.count ? mesh->smoothing.items[corner / 3] : 0;
}

/* `faces` are a fan's corners, sorted by group; those from `first` to `end` have one. */
static Double3 sum_of_group(const Mesh *mesh, const KeyedList *faces, size_t first, size_t end)
{
    /* No real vertex has more; the cap keeps a huge fan from taking quadratic time. */
    enum { MOST_COMPARED = 1024 };
    uint32_t group = faces->items[first].key;
    bool all = mesh->smoothing_is_bits && faces->count <= MOST_COMPARED;
    Double3 sum = {0};
    for (size_t i = all ? 0 : first; i < (all ? faces->count : end); i++)
        if (faces->items[i].key & group)
            sum = double3_add(sum, mesh_cross(mesh, faces->items[i].item / 3));
    return sum;
}

static bool smooth_fan(void *context, Fan *fan, UNUSED int worker)
{
    PackedNormal *normals = context;
    KeyedList *faces = &fan->edges;
    if (!ARRAY_RESIZE(*faces, fan->corners.count))
        return false;
    for (size_t i = 0; i < faces->count; i++)
        faces->items[i] = (Keyed){group_of(fan->mesh, fan->corners.items[i]), fan->corners.items[i]};
    if (!sort_by_key(faces, &fan->spare, NULL))
        return false;
    for (size_t first = 0, end = 0; first < faces->count; first = end) {
        while (end < faces->count && faces->items[end].key == faces->items[first].key)
            end++;
        Double3 sum = sum_of_group(fan->mesh, faces, first, end);
        for (size_t i = first; i < end; i++)
            normals[faces->items[i].item] = normal_pack(
                double3_dot(sum, sum) > 0 ? sum : mesh_cross(fan->mesh, faces->items[i].item / 3));
    }
    return true;
}

bool smooth_by_groups(const Mesh *mesh, const uint32_t *welded, PackedNormal *normals, Pool *pool)
{
    return fans_visit(&(FanTour){mesh, welded, NULL, normals, smooth_fan, normals}, pool);
}
