#include "mesh/mesh.h"

static bool pad_colors(Mesh *mesh, size_t count)
{
    if (!ARRAY_RESERVE(mesh->colors, count))
        return false;
    while (mesh->colors.count < count)
        mesh->colors.items[mesh->colors.count++] = NO_COLOR;
    return true;
}

bool mesh_add_any_face(Mesh *mesh, const Corner *corners, size_t count, unsigned channels)
{
    assert(count >= 3);
    size_t first = mesh->corners[CHANNEL_POSITION].count;
    if (count > 3 && !ARRAY_PUSH(mesh->polygons, (Polygon){(uint32_t)(first / 3), (uint32_t)count}))
        return false;
    for (channels |= 1u << CHANNEL_POSITION; channels; channels &= channels - 1) {
        int channel = __builtin_ctz(channels);
        Indices *indices = &mesh->corners[channel];
        if (!indices_pad(indices, first, NO_INDEX) || !ARRAY_RESIZE(*indices, first + 3 * (count - 2)))
            return false;
        uint32_t *out = indices->items + first;
        for (size_t i = 2; i < count; i++) {
            *out++ = corners[0].index[channel];
            *out++ = corners[i - 1].index[channel];
            *out++ = corners[i].index[channel];
        }
    }
    return true;
}

static bool label_triangles(Indices *labels, size_t first, size_t end, uint32_t label)
{
    return label == 0 || (indices_pad(labels, first, 0) && indices_pad(labels, end, label));
}

bool mesh_set_material(Mesh *mesh, size_t first, size_t end, uint32_t material)
{
    return label_triangles(&mesh->materials, first, end, material);
}

bool mesh_set_smoothing(Mesh *mesh, size_t first, size_t end, uint32_t group)
{
    return label_triangles(&mesh->smoothing, first, end, group);
}

bool mesh_begin_part(Mesh *mesh, uint32_t node)
{
    return ARRAY_PUSH(mesh->parts, (PartRun){(uint32_t)mesh_triangle_count(mesh), (uint32_t)mesh->lines.count,
                                             (uint32_t)mesh->points.count, node});
}

bool mesh_set_color(Mesh *mesh, Color color)
{
    return pad_colors(mesh, mesh->positions.count - 1) && ARRAY_PUSH(mesh->colors, color);
}

#define MOVE(to, from) (ARRAY_APPEND(to, (from).items, (from).count) && ((from).count = 0, true))

static bool take_labels(Indices *labels, size_t first, Indices *more)
{
    return more->count == 0 || (indices_pad(labels, first, 0) && MOVE(*labels, *more));
}

bool mesh_take(Mesh *mesh, Mesh *chunk)
{
    for (size_t i = 0; i < chunk->parts.count; i++) {
        chunk->parts.items[i].triangle += (uint32_t)mesh_triangle_count(mesh);
        chunk->parts.items[i].line += (uint32_t)mesh->lines.count;
        chunk->parts.items[i].point += (uint32_t)mesh->points.count;
    }
    size_t first = mesh->corners[CHANNEL_POSITION].count;
    for (size_t i = 0; i < chunk->polygons.count; i++)
        chunk->polygons.items[i].first_triangle += (uint32_t)(first / 3);
    bool colors_by_vertex = chunk->colors.count > 0 && chunk->corners[CHANNEL_COLOR].count == 0;
    if (colors_by_vertex && !pad_colors(mesh, mesh->positions.count))
        return false;
    if (!take_labels(&mesh->materials, first / 3, &chunk->materials) ||
        !take_labels(&mesh->smoothing, first / 3, &chunk->smoothing))
        return false;
    for (int channel = 0; channel < CHANNELS; channel++) {
        Indices *indices = &mesh->corners[channel];
        if (chunk->corners[channel].count > 0 &&
            !(indices_pad(indices, first, NO_INDEX) && MOVE(*indices, chunk->corners[channel])))
            return false;
    }
    return MOVE(mesh->positions, chunk->positions) && MOVE(mesh->normals, chunk->normals) &&
           MOVE(mesh->uvs, chunk->uvs) && MOVE(mesh->colors, chunk->colors) &&
           MOVE(mesh->field, chunk->field) && MOVE(mesh->polygons, chunk->polygons) &&
           MOVE(mesh->lines, chunk->lines) && MOVE(mesh->points, chunk->points) &&
           MOVE(mesh->parts, chunk->parts);
}

void mesh_follow(Mesh *chunk, const Mesh *mesh, Channel channel)
{
    uint32_t before = (uint32_t)mesh_value_count(mesh, channel);
    uint32_t *indices = chunk->corners[channel].items;
    for (size_t i = 0, count = chunk->corners[channel].count; i < count; i++)
        indices[i] += indices[i] == NO_INDEX ? 0 : before;
}

static float full_scale(float largest, bool whole)
{
    /* Floats overshoot 1 a little after filtering. */
    return largest > 256 ? 65535 : whole || largest > 2 ? 255 : 1;
}

void mesh_scale_colors(Mesh *mesh, bool whole_colors, bool whole_alphas)
{
    float brightest = 0;
    float most_opaque = 0;
    for (size_t i = 0; i < mesh->colors.count; i++) {
        const Color *color = &mesh->colors.items[i];
        for (int c = 0; c < 3; c++)
            brightest = MAX(color->rgb.raw[c], brightest);
        most_opaque = MAX(color->alpha, most_opaque);
    }
    float color_scale = full_scale(brightest, whole_colors);
    float alpha_scale = full_scale(most_opaque, whole_alphas && most_opaque > 1);
    for (size_t i = 0; i < mesh->colors.count; i++) {
        Color *color = &mesh->colors.items[i];
        for (int c = 0; c < 3; c++)
            color->rgb.raw[c] = CLAMP(color->rgb.raw[c] / color_scale, 0, 1);
        if (color->alpha >= 0)
            color->alpha = most_opaque > 0 ? MIN(color->alpha / alpha_scale, 1) : 1;
    }
}

void mesh_free(Mesh *mesh)
{
    free(mesh->positions.items);
    free(mesh->normals.items);
    free(mesh->uvs.items);
    free(mesh->colors.items);
    free(mesh->field.items);
    for (int channel = 0; channel < CHANNELS; channel++)
        free(mesh->corners[channel].items);
    free(mesh->materials.items);
    free(mesh->polygons.items);
    free(mesh->lines.items);
    free(mesh->points.items);
    free(mesh->second_uvs.items);
    free(mesh->tangents.items);
    free(mesh->smoothing.items);
    free(mesh->parts.items);
    free(mesh->edges.items);
    rig_free(&mesh->rig);
    *mesh = (Mesh){0};
}
