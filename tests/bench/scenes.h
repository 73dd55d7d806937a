/* The benchmark's scenes: Debian's Stanford bunny, and generated ones. */
#pragma once

#include "support/pictures.h"

#define BUNNY "/usr/share/glmark2/models/bunny.obj"
/* Those up to g are release 1.0's too. */
#define ALL_SCENES "abcdefghijklmnopqrst"

enum { BENCH_WIDTH = 1920, BENCH_HEIGHT = 1080 };

typedef struct BenchScene {
    Scene scene;
    Texture texture;
    Shot shot;
    Image image;
    const char *title;
} BenchScene;

/* With each triangle split into `parts` squared. */
Mesh bunny_mesh(int parts, Pool *pool);

/* The scene must not move afterwards, here and below. */
void bench_scene_open(BenchScene *bench, char letter, Pool *pool);
/* With the settings of scene d. */
void bench_scene_of(BenchScene *bench, Scene scene);
void bench_scene_close(BenchScene *bench);

/* Writes the mesh as NAME.obj, and as binary NAME.ply and NAME.stl. */
void write_mesh_files(const Mesh *mesh, const char *name);
