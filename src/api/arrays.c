#include "api/arrays.h"

#include "api/context.h"
#include "formats/finish.h"

static bool check_floats(const float *values, size_t count, float least, float most, const char *name,
                         Error *error)
{
    for (size_t i = 0; values && i < count; i++)
        if (!(values[i] >= least && values[i] <= most))
            return FAIL(error, "%s: holds %g, which is not from %g to %g", name, values[i], least, most);
    return true;
}

bool arrays_check(const TrifillArrays *arrays, Error *error)
{
    size_t count = arrays->vertex_count;
    if (count == 0 || count > MAX_ELEMENTS || arrays->face_count > MAX_ELEMENTS)
        return FAIL(error, "%s: there must be from 1 to 500 million",
                    arrays->face_count > MAX_ELEMENTS ? "faces" : "vertices");
    if (arrays->face_count > 0 && !arrays->faces)
        return FAIL(error, "faces: is NULL");
    for (size_t i = 0; i < 3 * arrays->face_count; i++)
        if (arrays->faces[i] >= count)
            return FAIL(error, "faces: face %zu uses vertex %u, but there are %zu", i / 3, arrays->faces[i],
                        count);
    if (arrays->texture && !arrays->uvs)
        return FAIL(error, "texture: needs uvs to place it");
    if (arrays->texture && (MIN(arrays->texture_width, arrays->texture_height) < 1 ||
                            MAX(arrays->texture_width, arrays->texture_height) > MAX_IMAGE_SIDE))
        return FAIL(error, "texture: its sides must be from 1 to 16,384 pixels");
    return check_numbers(arrays->vertices, 3 * count, "vertices", error) &&
           check_floats(arrays->colors, 4 * count, 0, 1, "colors", error) &&
           check_floats(arrays->normals, 3 * count, -1e30f, 1e30f, "normals", error) &&
           check_floats(arrays->uvs, 2 * count, -1e30f, 1e30f, "uvs", error);
}

static bool add_texture(Palette *palette, const TrifillArrays *arrays)
{
    Image image = {0};
    Texture texture = {0};
    bool ok = image_resize(&image, arrays->texture_width, arrays->texture_height, &(Error){""});
    const uint8_t *from = arrays->texture;
    for (int y = 0; ok && y < image.height; y++)
        for (int x = 0; x < image.width; x++, from += 4)
            image_row(&image, y)[x] =
                (uint32_t)from[3] << 24 | (uint32_t)from[0] << 16 | (uint32_t)from[1] << 8 | from[2];
    if (ok && texture_create(&texture, &image, ALPHA_IS_STATED) && ARRAY_PUSH(palette->textures, texture))
        return palette_set_map(palette, palette->materials.items, MAP_COLOR, map_default(0));
    image_free(&image);
    texture_free(&texture);
    return false;
}

/* Floats keep the detail of a far-off model only if they are taken about its centre. */
static Double3 origin_for(const TrifillArrays *arrays)
{
    Box box = EMPTY_BOX;
    for (const double *at = arrays->vertices; at < arrays->vertices + 3 * arrays->vertex_count; at += 3)
        box = box_with(box, float3_of((Double3){at[0], at[1], at[2]}));
    return is_far_off(box_centre(box), double3_length(box_size(box))) ? box_centre(box) : (Double3){0};
}

static bool fill_mesh(Reader *reader, const TrifillArrays *arrays)
{
    size_t count = arrays->vertex_count;
    Asset *asset = reader->asset;
    Node *node = asset_start(asset) ? graph_add_node(&asset->graph, reader->source.name, NO_INDEX) : NULL;
    Mesh *mesh = reader->mesh = node ? asset_add_mesh(asset) : NULL;
    if (!mesh || !ARRAY_RESIZE(mesh->positions, count))
        return false;
    node->meshes = (Range){0, 1};
    mesh->placement.origin = origin_for(arrays);
    for (size_t i = 0; i < count; i++)
        mesh->positions.items[i] = reader_position(reader, arrays->vertices + 3 * i);
    return ARRAY_APPEND(mesh->corners[CHANNEL_POSITION], arrays->faces, 3 * arrays->face_count) &&
           (!arrays->colors || ARRAY_APPEND(mesh->colors, (const Color *)arrays->colors, count)) &&
           (!arrays->normals || ARRAY_APPEND(mesh->normals, (const Float3 *)arrays->normals, count)) &&
           (!arrays->uvs || ARRAY_APPEND(mesh->uvs, (const Float2 *)arrays->uvs, count)) &&
           (!arrays->texture || add_texture(&asset->palette, arrays));
}

void model_from_arrays(Model *model, const TrifillArrays *arrays, Pool *pool)
{
    model->file.path = path_format("arrays");
    model->format = FORMAT_NPZ;
    model->staging.up = AXIS_Y;
    Loading loading = {pool, {0}, &model->warnings, &model->files, &model->error};
    Reader reader = {.loading = &loading,
                     .source.name = model->file.path.text,
                     .asset = &model->asset,
                     .staging = &model->staging,
                     .budget.file_bytes = 24.0 * (double)(arrays->vertex_count + arrays->face_count)};
    model->has_failed = !((fill_mesh(&reader, arrays) || FAIL_MEMORY(&model->error)) &&
                          reader_tidy(&reader) && reader_finish(&reader));
}
