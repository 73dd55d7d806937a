#include "bench/scenes.h"

#include "formats/model.h"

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

static void open_mesh(BenchScene *bench, Mesh mesh, Pool *pool)
{
    *bench = (BenchScene){.scene = shape_scene(mesh, 180, pool)};
    bench->shot = shot_for_peer(&bench->scene, BENCH_WIDTH, BENCH_HEIGHT);
    bench->shot.settings.cull = CULL_BACK;
}

void bench_scene_open_bunny(BenchScene *bench, int parts, Pool *pool)
{
    open_mesh(bench, bunny_mesh(parts, pool), pool);
}

void bench_scene_open(BenchScene *bench, char letter, Pool *pool)
{
    static const char *const titles[] = {
        "blob, half of the picture", "the same, trilinear texture", "bunny, Gouraud", "bunny",
        "bunny x16, no culling",     "216 overlapping blobs",       "bunny x64"};
    if (letter == 'a' || letter == 'b' || letter == 'f') {
        Mesh mesh = shape_blob(40, 75);
        if (letter == 'f')
            shape_multiply(&mesh, 6);
        if (letter != 'b')
            ARRAY_FREE(mesh.uvs);
        open_mesh(bench, mesh, pool);
    } else {
        bench_scene_open_bunny(bench, letter == 'e' ? 4 : letter == 'g' ? 8 : 1, pool);
    }
    Settings *settings = &bench->shot.settings;
    bench->title = titles[letter - 'a'];
    bench->shot.camera.zoom = letter <= 'b' ? 1.13 : 1;
    if (letter == 'b') {
        bench->texture = shape_texture(1024, false);
        settings->texture = &bench->texture;
    }
    settings->shading = letter == 'c' ? SHADING_GOURAUD : SHADING_PHONG;
    settings->cull = letter == 'e' ? CULL_NONE : CULL_BACK;
}

void bench_scene_close(BenchScene *bench)
{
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
