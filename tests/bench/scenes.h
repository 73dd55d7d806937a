/* The benchmark's scenes: Debian's Stanford bunny, and generated ones. */
#pragma once

#include "support/pictures.h"

#define BUNNY "/usr/share/glmark2/models/bunny.obj"

enum { BENCH_WIDTH = 1920, BENCH_HEIGHT = 1080 };

typedef struct BenchScene {
    Scene scene;
    Texture texture;
    Shot shot;
    const char *title;
} BenchScene;

/* With each triangle split into `parts` squared. */
Mesh bunny_mesh(int parts, Pool *pool);

/* `letter` is from 'a' to 'g'. The scene must not move afterwards. */
void bench_scene_open(BenchScene *bench, char letter, Pool *pool);
/* The bunny in so many parts, as in scene g. */
void bench_scene_open_bunny(BenchScene *bench, int parts, Pool *pool);
void bench_scene_close(BenchScene *bench);

/* Writes the mesh as NAME.obj, and as binary NAME.ply and NAME.stl. */
void write_mesh_files(const Mesh *mesh, const char *name);
