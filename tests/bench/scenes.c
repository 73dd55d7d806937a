#include "bench/scenes.h"

#include "formats/model.h"
#include "support/dressing.h"

#include <stdio.h>

Mesh bunny_mesh(int parts, Pool *pool)
{
    Warnings warnings = {0};
    Names files = {0};
    Error error;
    Asset asset;
    Format format;
    if (!model_read(BUNNY, &(Loading){pool, {0}, &warnings, &files, &error}, &asset, &format,
                    &(Staging){0})) {
        fprintf(stderr, "%s (it comes with the package glmark2-data)\n", error.text);
        exit(1);
    }
    names_free(&files);
    Mesh mesh = asset.meshes.items[--asset.meshes.count];
    asset_free(&asset);
    if (parts > 1)
        shape_subdivide(&mesh, parts, pool);
    return mesh;
}

/* Square leaves, turned at random, in a ball. */
static Mesh foliage_mesh(void)
{
    static const Float2 corners[] = {{{0, 0}}, {{1, 0}}, {{1, 1}}, {{0, 0}}, {{1, 1}}, {{0, 1}}};
    Random random = {1};
    Mesh mesh = shape_empty();
    while (mesh_triangle_count(&mesh) < 40000) {
        Double3 at = random_triple(&random, -1, 1);
        Double3 along = double3_scale(double3_unit(random_triple(&random, -1, 1)), 0.08);
        Double3 up = double3_scale(double3_unit(double3_cross(along, random_triple(&random, -1, 1))), 0.08);
        if (double3_length(at) > 1)
            continue;
        shape_add_triangle(&mesh, at, double3_add(at, along), double3_add(double3_add(at, along), up));
        shape_add_triangle(&mesh, at, double3_add(double3_add(at, along), up), double3_add(at, up));
        MUST(ARRAY_APPEND(mesh.uvs, corners, COUNT_OF(corners)));
    }
    return mesh;
}

/* Five floors of 20 by 20 rooms, each with two walls that leave a doorway, a pillar and a table. */
static Mesh building_mesh(void)
{
    Mesh mesh = shape_empty();
    for (int room = 0; room < 2000; room++) {
        int place[3] = {room % 20, room / 400, room / 20 % 20};
        Double3 at = {6.0 * place[0] - 63, 3.0 * place[1] - 7.5, 6.0 * place[2] - 63};
        shape_add_box(&mesh, at, (Double3){6, 0.2, 6});
        shape_add_box(&mesh, at, (Double3){4, 3, 0.2});
        shape_add_box(&mesh, at, (Double3){0.2, 3, 4});
        shape_add_box(&mesh, double3_add(at, (Double3){5, 0, 5}), (Double3){0.4, 3, 0.4});
        shape_add_box(&mesh, double3_add(at, (Double3){1, 0.8, 1}), (Double3){1.6, 0.1, 0.9});
    }
    return mesh;
}

/* Strewn over the bunny. */
static Mesh cloud_mesh(size_t count, Pool *pool)
{
    Random random = {2};
    Mesh bunny = bunny_mesh(1, pool);
    Mesh mesh = shape_empty();
    mesh.is_cloud = true;
    for (size_t i = 0; i < count; i++) {
        size_t corner = 3 * (size_t)random_below(&random, (uint32_t)mesh_triangle_count(&bunny));
        Double3 at = double3_of(mesh_position(&bunny, corner));
        at = double3_step(at, double3_sub(double3_of(mesh_position(&bunny, corner + 1)), at),
                          random_between(&random, 0, 1));
        at = double3_step(at, double3_sub(double3_of(mesh_position(&bunny, corner + 2)), at),
                          1 - sqrt(random_between(&random, 0, 1)));
        MUST(
            ARRAY_PUSH(mesh.positions, float3_of(at)) &&
            ARRAY_PUSH(mesh.colors, (Color){float3_of(double3_step((Double3){0.5, 0.5, 0.5}, at, 0.45)), 1}));
    }
    mesh_free(&bunny);
    return mesh;
}

typedef enum Subject { BLOB, BLOBS, MAPPED_BLOB, THE_BUNNY, GLASS, FOLIAGE, CLOUD, BUILDING } Subject;

static Scene scene_of(Subject subject, int parts, bool has_uvs, Pool *pool)
{
    if (subject == FOLIAGE)
        return shape_in_cutout(foliage_mesh(), pool);
    if (subject == MAPPED_BLOB)
        return shape_in_five_maps(shape_blob(40, 75), 1024, pool);
    Mesh mesh = subject == CLOUD      ? cloud_mesh(10000000, pool)
                : subject == BUILDING ? building_mesh()
                : subject <= BLOBS    ? shape_blob(40, 75)
                                      : bunny_mesh(parts, pool);
    if (subject == BLOBS)
        shape_multiply(&mesh, 6);
    if (!has_uvs)
        ARRAY_FREE(mesh.uvs);
    Asset *asset = shape_asset(mesh, pool);
    asset->palette.materials.items->opacity = subject == GLASS ? 0.4f : 1;
    return shape_scene_of(asset, subject == BUILDING ? 30 : 180, pool);
}

void bench_scene_of(BenchScene *bench, Scene scene)
{
    *bench = (BenchScene){.scene = scene};
    bench->shot = shot_for_peer(&bench->scene, BENCH_WIDTH, BENCH_HEIGHT);
    bench->shot.settings.cull = CULL_BACK;
    MUST(image_resize(&bench->image, BENCH_WIDTH, BENCH_HEIGHT, &(Error){0}));
}

void bench_scene_open(BenchScene *bench, char letter, Pool *pool)
{
    static const struct Recipe {
        const char *title;
        Subject subject;
        int parts;
        double shininess;
        bool gouraud, textured, unculled, smooth, at_4k, physical;
    } recipes[] = {
        {"blob, half of the picture", BLOB},
        {"a, trilinear texture", BLOB, .textured = true},
        {"bunny, Gouraud", THE_BUNNY, .gouraud = true},
        {"bunny", THE_BUNNY},
        {"bunny x16, no culling", THE_BUNNY, 4, .unculled = true},
        {"216 overlapping blobs", BLOBS},
        {"bunny x64", THE_BUNNY, 8},
        {"a, 4 samples", BLOB, .smooth = true},
        {"d, 4 samples", THE_BUNNY, .smooth = true},
        {"glass bunny", GLASS, .unculled = true},
        {"foliage of cut-outs", FOLIAGE, .unculled = true},
        {"coloured points", CLOUD},
        {"a, exponent 12.5", BLOB, .shininess = 12.5},
        {"building, from inside", BUILDING, .unculled = true},
        {"d at 4K", THE_BUNNY, .at_4k = true},
        {"l at 4K", CLOUD, .at_4k = true},
        {"a, PBR with five maps", MAPPED_BLOB, .physical = true},
        {"j, 4 samples", GLASS, .unculled = true, .smooth = true},
        {"k, 4 samples", FOLIAGE, .unculled = true, .smooth = true},
        {"d, PBR", THE_BUNNY, .physical = true},
    };
    _Static_assert(COUNT_OF(recipes) == sizeof ALL_SCENES - 1, "one for each letter");
    const struct Recipe *recipe = &recipes[letter - 'a'];
    bench_scene_of(bench, scene_of(recipe->subject, recipe->parts, recipe->textured, pool));
    Settings *settings = &bench->shot.settings;
    bench->title = recipe->title;
    bench->shot.camera.zoom = recipe->subject == BLOB || recipe->subject == MAPPED_BLOB ? 1.13 : 1;
    if (recipe->subject == BUILDING) {
        bench->shot.camera = (Camera){.eye = {0, 0.2, 1.5}, .up = {0, 1, 0}, .view_angle = 60, .zoom = 1};
        settings->lights.items->position = (Double3){1, 1, 0};
    }
    if (recipe->textured) {
        bench->texture = shape_texture(1024, false);
        settings->texture = &bench->texture;
    }
    if (recipe->physical)
        shot_use_lights_alone(&bench->shot);
    settings->shading = recipe->gouraud ? SHADING_GOURAUD : settings->shading;
    settings->cull = recipe->unculled ? CULL_NONE : CULL_BACK;
    settings->samples = recipe->smooth ? 4 : 1;
    settings->material.value[3] = recipe->shininess > 0 ? recipe->shininess : settings->material.value[3];
    MUST(!recipe->at_4k || image_resize(&bench->image, 2 * BENCH_WIDTH, 2 * BENCH_HEIGHT, &(Error){0}));
}

void bench_scene_close(BenchScene *bench)
{
    image_free(&bench->image);
    shape_scene_free(&bench->scene);
    texture_free(&bench->texture);
}

static FILE *create(const char *name, const char *ending)
{
    Path path = path_format("%s.%s", name, ending);
    FILE *file = fopen(path.text, "wb");
    MUST(file);
    return file;
}

void write_mesh_files(const Mesh *mesh, const char *name)
{
    FILE *obj = create(name, "obj");
    FILE *ply = create(name, "ply");
    FILE *stl = create(name, "stl");
    uint32_t triangles = (uint32_t)mesh_triangle_count(mesh);
    fprintf(ply,
            "ply\nformat binary_little_endian 1.0\nelement vertex %zu\nproperty float x\nproperty float y\n"
            "property float z\nelement face %u\nproperty list uchar int vertex_indices\nend_header\n",
            mesh->positions.count, triangles);
    fwrite(mesh->positions.items, sizeof(Float3), mesh->positions.count, ply);
    for (size_t i = 0; i < mesh->positions.count; i++)
        fprintf(obj, "v %.6f %.6f %.6f\n", mesh->positions.items[i].x, mesh->positions.items[i].y,
                mesh->positions.items[i].z);
    fprintf(stl, "%80s", "");
    fwrite(&triangles, sizeof triangles, 1, stl);
    for (size_t triangle = 0; triangle < triangles; triangle++) {
        const uint32_t *corners = mesh->corners[CHANNEL_POSITION].items + 3 * triangle;
        fprintf(obj, "f %u %u %u\n", corners[0] + 1, corners[1] + 1, corners[2] + 1);
        fputc(3, ply);
        fwrite(corners, sizeof *corners, 3, ply);
        Float3 record[5] = {float3_of(double3_unit(mesh_cross(mesh, triangle)))};
        for (size_t i = 0; i < 3; i++)
            record[i + 1] = mesh_position(mesh, 3 * triangle + i);
        fwrite(record, 50, 1, stl);
    }
    MUST(fclose(obj) == 0 && fclose(ply) == 0 && fclose(stl) == 0);
}
