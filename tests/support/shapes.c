#include "support/shapes.h"

#include "mesh/normals/normals.h"
#include "mesh/tidy.h"
#include "mesh/weld.h"

uint32_t random_below(Random *random, uint32_t end)
{
    /* SplitMix64 */
    uint64_t bits = random->state += 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebu;
    return (uint32_t)((bits ^ bits >> 31) % end);
}

double random_between(Random *random, double low, double high)
{
    return low + (high - low) * random_below(random, 1u << 30) / 0x1p30;
}

Double3 random_triple(Random *random, double low, double high)
{
    double x = random_between(random, low, high);
    double y = random_between(random, low, high);
    return (Double3){x, y, random_between(random, low, high)};
}

Mesh shape_empty(void)
{
    return (Mesh){.placement.scale = 1};
}

static void add_indexed(Mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    MUST(mesh_add_face(mesh, (Corner[]){{{a}}, {{b}}, {{c}}}, 3, 0));
}

void shape_add_triangle(Mesh *mesh, Double3 a, Double3 b, Double3 c)
{
    uint32_t first = (uint32_t)mesh->positions.count;
    Float3 corners[3] = {float3_of(a), float3_of(b), float3_of(c)};
    MUST(ARRAY_APPEND(mesh->positions, corners, 3));
    add_indexed(mesh, first, first + 1, first + 2);
}

void shape_add_box(Mesh *mesh, Double3 low, Double3 size)
{
    static const int faces[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};
    Double3 corners[8];
    for (int i = 0; i < 8; i++)
        corners[i] = double3_add(low, (Double3){size.x * (i & 1), size.y * (i >> 1 & 1), size.z * (i >> 2)});
    for (int i = 0; i < 12; i++)
        shape_add_triangle(mesh, corners[faces[i / 2][0]], corners[faces[i / 2][1 + i % 2]],
                           corners[faces[i / 2][2 + i % 2]]);
}

Mesh shape_blob(int rows, int columns)
{
    Mesh mesh = shape_empty();
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            double down = M_PI * i / rows;
            double around = 2 * M_PI * (j % columns) / columns;
            double out = i % rows == 0 ? 0 : sin(down) * (1.3 + 0.06 * sin(7 * around) * sin(6 * down));
            MUST(ARRAY_PUSH(mesh.positions,
                            float3_of((Double3){out * sin(around), cos(down), out * cos(around)})));
            MUST(ARRAY_PUSH(mesh.uvs,
                            (Float2){{4.0f * (float)j / (float)columns, 2 - 2.0f * (float)i / (float)rows}}));
            uint32_t at = (uint32_t)mesh.positions.count - 1;
            uint32_t below = at + (uint32_t)columns + 1;
            if (i < rows && j < columns) {
                add_indexed(&mesh, at, below, below + 1);
                add_indexed(&mesh, at, below + 1, at + 1);
            }
        }
    }
    return mesh;
}

static void add_layered_materials(Palette *palette)
{
    for (uint32_t i = 0; i < 4; i++) {
        Material material = material_default();
        material.color = (Float3){{0.9f, 0.3f + 0.2f * (float)i, 0.5f}};
        material.has_color = true;
        MUST(palette_set_map(palette, &material, MAP_COLOR, map_default(i < 3 ? i % 2 : NO_INDEX)));
        material.opacity = i < 2 ? 1 : 0.6f;
        MUST(ARRAY_PUSH(palette->materials, material));
        MUST(i >= 2 || ARRAY_PUSH(palette->textures, shape_texture(i == 0 ? 64 : 23, i == 1)));
    }
}

Mesh shape_soup(Random *random, int triangles, bool layers)
{
    Mesh mesh = shape_empty();

    for (size_t i = 0; i < (size_t)triangles; i++) {
        Double3 centre = random_triple(random, -1, 1);
        double size = ldexp(1, -(int)random_below(random, 8));
        Double3 corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] = double3_add(centre, random_triple(random, -size, size));
        shape_add_triangle(&mesh, corners[0], corners[1], corners[2]);
        for (int k = 0; k < 3; k++) {
            Float3 uv = float3_of(random_triple(random, -size, 2 * size));
            MUST(ARRAY_PUSH(mesh.uvs, (Float2){{uv.x, uv.y}}));
            MUST(ARRAY_PUSH(mesh.colors, (Color){float3_of(random_triple(random, 0, 1)), 1}));
        }
        MUST(mesh_set_material(&mesh, i, i + 1, random_below(random, layers ? 5 : 1)));
    }
    return mesh;
}

void shape_scatter(Mesh *mesh, Random *random, int points, int lines, bool dressed)
{
    for (int i = 0; i < points; i++) {
        uint32_t vertex = (uint32_t)mesh->positions.count;
        MUST(ARRAY_PUSH(mesh->positions, float3_of(random_triple(random, -1, 1))));
        MUST(ARRAY_PUSH(mesh->points, (PointOrLine){vertex, vertex, 0}));
        MUST(i == 0 || i > lines || ARRAY_PUSH(mesh->lines, (PointOrLine){vertex - 1, vertex, 0}));
        MUST(!dressed || mesh_set_color(mesh, (Color){float3_of(random_triple(random, 0, 1)), 1}));
    }
    while (dressed && mesh->normals.count < mesh->positions.count)
        MUST(ARRAY_PUSH(mesh->normals, float3_of(random_triple(random, -1, 1))));
}

/* Exact in doubles, so both triangles on an edge get the same point. */
static Float3 blend(const Mesh *mesh, size_t triangle, int second, int third, int parts)
{
    Double3 sum = double3_scale(double3_of(mesh_position(mesh, 3 * triangle)), parts - second - third);
    sum = double3_step(sum, double3_of(mesh_position(mesh, 3 * triangle + 1)), second);
    return float3_of(double3_scale(
        double3_step(sum, double3_of(mesh_position(mesh, 3 * triangle + 2)), third), 1.0 / parts));
}

void shape_subdivide(Mesh *mesh, int parts, Pool *pool)
{
    Mesh fine = shape_empty();
    for (size_t triangle = 0; triangle < mesh_triangle_count(mesh); triangle++) {
        for (int row = 0; row <= parts; row++) {
            for (int column = 0; column <= parts - row; column++) {
                uint32_t at = (uint32_t)fine.positions.count;
                uint32_t above = at + (uint32_t)(parts - row) + 1;
                MUST(ARRAY_PUSH(fine.positions, blend(mesh, triangle, column, row, parts)));
                if (column < parts - row)
                    add_indexed(&fine, at, at + 1, above);
                if (column < parts - row - 1)
                    add_indexed(&fine, at + 1, above + 1, above);
            }
        }
    }
    MUST(mesh_weld(&fine, pool));
    mesh_free(mesh);
    *mesh = fine;
}

void shape_multiply(Mesh *mesh, int side)
{
    const double spacing = 1.7;
    Mesh many = shape_empty();
    for (int copy = 0; copy < side * side * side; copy++) {
        int place[3] = {copy % side, copy / side % side, copy / side / side};
        uint32_t base = (uint32_t)many.positions.count;
        for (size_t i = 0; i < mesh->positions.count; i++)
            MUST(ARRAY_PUSH(many.positions,
                            float3_of(double3_step(double3_of(mesh->positions.items[i]),
                                                   (Double3){place[0], place[1], place[2]}, spacing))));
        const Indices *corners = &mesh->corners[CHANNEL_POSITION];
        for (size_t i = 0; i < corners->count; i += 3)
            add_indexed(&many, base + corners->items[i], base + corners->items[i + 1],
                        base + corners->items[i + 2]);
    }
    mesh_free(mesh);
    *mesh = many;
}

Texture shape_texture(int size, bool cutout)
{
    Image image = {0};
    Error error;
    MUST(image_resize(&image, size, size, &error));
    for (int y = 0; y < size; y++) {
        for (int x = 0; x < size; x++) {
            double u = 2 * M_PI * x / size;
            double v = 2 * M_PI * y / size;
            uint32_t pixel = pixel_pack(
                (Double3){0.55 + 0.4 * sin(3 * u), 0.55 + 0.4 * cos(2 * v), 0.5 + 0.4 * sin(u + v)}, 1);
            image_row(&image, y)[x] = cutout && sin(2 * u) * sin(2 * v) > 0.3 ? 0 : pixel;
        }
    }
    Texture texture;
    MUST(texture_create(&texture, &image, ALPHA_IS_OPACITY));
    image_free(&image);
    return texture;
}

Asset *shape_asset(Mesh mesh, Pool *pool)
{
    size_t dropped;
    Asset *asset = memory_new(1, sizeof *asset);
    MUST(asset && asset_start(asset) && mesh_tidy(&mesh, pool, &dropped) == TIDIED &&
         ARRAY_PUSH(asset->meshes, mesh) && graph_add_node(&asset->graph, "shape", NO_INDEX));
    asset->graph.nodes.items->meshes = (Range){0, 1};
    asset->graph.nodes.items->is_part = true;
    if (mesh.materials.count > 0)
        add_layered_materials(&asset->palette);
    return asset;
}

Scene shape_scene_of(Asset *asset, double crease_angle, Pool *pool)
{
    Scene scene;
    MUST(asset_build(asset, crease_angle, pool) && scene_create(&scene, asset, pool));
    return scene;
}

Scene shape_scene(Mesh mesh, double crease_angle, Pool *pool)
{
    return shape_scene_of(shape_asset(mesh, pool), crease_angle, pool);
}

Scene shape_crowd(Mesh mesh, int copies, Random *random, Pool *pool)
{
    Asset *asset = shape_asset(mesh, pool);
    asset->graph.nodes.items->copies = (Range){0, (uint32_t)copies};
    for (int i = 0; i < copies; i++) {
        Trs trs = {.translation = random_triple(random, -0.8, 0.8)};
        for (int k = 0; k < 4; k++)
            trs.rotation[k] = (float)random_between(random, -1, 1);
        trs.scale = float3_of(random_triple(random, 0.1, 0.3));
        trs.scale.x *= i % 3 == 0 ? -1 : 1;
        MUST(ARRAY_PUSH(asset->graph.copies, transform_of_trs(&trs)));
    }
    return shape_scene_of(asset, CREASE_AUTOMATIC, pool);
}

void shape_scene_free(Scene *scene)
{
    Asset *asset = (Asset *)scene->asset;
    scene_free(scene);
    asset_free(asset);
    free(asset);
}
