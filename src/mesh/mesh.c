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

bool mesh_set_material(Mesh *mesh, size_t first, size_t end, uint32_t material)
{
    return material == 0 ||
           (indices_pad(&mesh->materials, first, 0) && indices_pad(&mesh->materials, end, material));
}

bool mesh_set_color(Mesh *mesh, Color color)
{
    return pad_colors(mesh, mesh->positions.count - 1) && ARRAY_PUSH(mesh->colors, color);
}

#define MOVE(to, from) (ARRAY_APPEND(to, (from).items, (from).count) && ((from).count = 0, true))

bool mesh_take(Mesh *mesh, Mesh *part)
{
    size_t first = mesh->corners[CHANNEL_POSITION].count;
    for (size_t i = 0; i < part->polygons.count; i++)
        part->polygons.items[i].first_triangle += (uint32_t)(first / 3);
    bool colors_by_vertex = part->colors.count > 0 && part->corners[CHANNEL_COLOR].count == 0;
    if (colors_by_vertex && !pad_colors(mesh, mesh->positions.count))
        return false;
    if (part->materials.count > 0 &&
        !(indices_pad(&mesh->materials, first / 3, 0) && MOVE(mesh->materials, part->materials)))
        return false;
    for (int channel = 0; channel < CHANNELS; channel++) {
        Indices *indices = &mesh->corners[channel];
        if (part->corners[channel].count > 0 &&
            !(indices_pad(indices, first, NO_INDEX) && MOVE(*indices, part->corners[channel])))
            return false;
    }
    return MOVE(mesh->positions, part->positions) && MOVE(mesh->normals, part->normals) &&
           MOVE(mesh->uvs, part->uvs) && MOVE(mesh->colors, part->colors) &&
           MOVE(mesh->polygons, part->polygons) && MOVE(mesh->lines, part->lines) &&
           MOVE(mesh->points, part->points);
}

void mesh_follow(Mesh *part, const Mesh *mesh, Channel channel)
{
    uint32_t before = (uint32_t)mesh_value_count(mesh, channel);
    uint32_t *indices = part->corners[channel].items;
    for (size_t i = 0, count = part->corners[channel].count; i < count; i++)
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
    for (int channel = 0; channel < CHANNELS; channel++)
        free(mesh->corners[channel].items);
    free(mesh->materials.items);
    free(mesh->polygons.items);
    free(mesh->lines.items);
    free(mesh->points.items);
    palette_free(&mesh->palette);
    *mesh = (Mesh){0};
}
