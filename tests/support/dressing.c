#include "support/dressing.h"

static void add_map(Palette *palette, MapKind kind, uint32_t texture)
{
    MUST(palette_set_map(palette, palette->materials.items, kind, map_default(texture)));
}

/* Channels that wave about `middle`. */
static void add_waves(Palette *palette, int size, Double3 middle, double height)
{
    Image image = {0};
    Error error;
    Texture texture;
    MUST(image_resize(&image, size, size, &error));
    for (int y = 0; y < size; y++)
        for (int x = 0; x < size; x++) {
            Double3 wave = {sin(8 * M_PI * x / size), sin(6 * M_PI * y / size),
                            sin(2 * M_PI * (x + y) / size) / 2};
            image_row(&image, y)[x] = pixel_pack(double3_step(middle, wave, height), 1);
        }
    MUST(texture_create(&texture, &image, ALPHA_IS_IGNORED) && ARRAY_PUSH(palette->textures, texture));
    image_free(&image);
}

Scene shape_in_five_maps(Mesh mesh, int texture_size, Pool *pool)
{
    Asset *asset = shape_asset(mesh, pool);
    Palette *palette = &asset->palette;
    MUST(ARRAY_PUSH(palette->textures, shape_texture(texture_size, false)));
    add_waves(palette, texture_size, (Double3){0.3, 0.3, 0.3}, 0.3);
    add_waves(palette, texture_size, (Double3){0.7, 0.6, 0.5}, 0.3);
    add_waves(palette, texture_size, (Double3){0.5, 0.5, 0.9}, 0.15);
    static const uint32_t textures[] = {[MAP_COLOR] = 0,     [MAP_EMISSION] = 1, [MAP_METALLIC] = 2,
                                        [MAP_ROUGHNESS] = 2, [MAP_NORMAL] = 3,   [MAP_OCCLUSION] = 2};
    for (MapKind kind = 0; kind < COUNT_OF(textures); kind++)
        add_map(palette, kind, textures[kind]);
    Physical *physical = &palette->materials.items->physical;
    physical->metallic = physical->roughness = 1;
    physical->emission = (Float3){{0.2f, 0.2f, 0.2f}};
    return shape_scene_of(asset, 180, pool);
}

Scene shape_in_cutout(Mesh mesh, Pool *pool)
{
    Asset *asset = shape_asset(mesh, pool);
    MUST(ARRAY_PUSH(asset->palette.textures, shape_texture(256, true)));
    add_map(&asset->palette, MAP_COLOR, 0);
    return shape_scene_of(asset, 180, pool);
}

enum { JOINTS = 24 };

/* Four joints pull each vertex. */
static void add_influences(Mesh *mesh)
{
    mesh->rig = (Rig){memory_new(mesh->positions.count, sizeof(Influence)), 1, JOINTS};
    MUST(mesh->rig.influences);
    for (size_t i = 0; i < mesh->positions.count; i++) {
        float place = CLAMP((mesh->positions.items[i].y + 1) / 2, 0, 0.999f) * (JOINTS - 3);
        uint16_t first = (uint16_t)place;
        float share = (place - (float)first) / 3;
        mesh->rig.influences[i] = (Influence){{first, first + 1, first + 2, first + 3},
                                              {1.0f / 3 - share, 1.0f / 3, 1.0f / 3, share}};
    }
}

Scene shape_skinned(Mesh mesh, Pool *pool)
{
    static const float keys[] = {0, 0.5f, 1, 0, 0, 0.01f, 1, 0, 0, -0.01f, 1, 0, 0, 0.01f, 1};
    add_influences(&mesh);
    Asset *asset = shape_asset(mesh, pool);
    Graph *graph = &asset->graph;
    graph->nodes.items->joints = (Range){0, JOINTS};
    for (uint32_t i = 0; i < JOINTS; i++)
        MUST(graph_add_node(graph, "joint", i > 0 ? i : NO_INDEX) &&
             ARRAY_PUSH(graph->joints, (Joint){i + 1, IDENTITY}) &&
             ARRAY_PUSH(graph->tracks, (Track){i + 1, TRACK_ROTATION, EASING_LINEAR, 3, 4, 0, 3}));
    MUST(ARRAY_APPEND(graph->keys, keys, COUNT_OF(keys)) &&
         ARRAY_PUSH(graph->animations, (Animation){0, {0, JOINTS}, 1}) && graph_share_deformations(graph));
    return shape_scene_of(asset, 180, pool);
}
