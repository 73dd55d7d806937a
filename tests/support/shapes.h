/* Meshes and textures for tests and benchmarks. These abort when memory runs out. */
#pragma once

#include "scene/scene.h"

#define MUST(condition) ((condition) ? (void)0 : abort())

/* Seeded, and the same on every machine. */
typedef struct Random {
    uint64_t state;
} Random;

uint32_t random_below(Random *random, uint32_t end);
double random_between(Random *random, double low, double high);
Double3 random_triple(Random *random, double low, double high);

Mesh shape_empty(void);
void shape_add_triangle(Mesh *mesh, Double3 a, Double3 b, Double3 c);
void shape_add_box(Mesh *mesh, Double3 low, Double3 size);

/* A closed, wavy ellipsoid about the y axis, of 2 * rows * columns triangles, with texture coordinates. */
Mesh shape_blob(int rows, int columns);

/* Triangles of all sizes through each other, with colours and texture coordinates. With `layers`, they have
 * the materials of shape_scene() in turn. */
Mesh shape_soup(Random *random, int triangles, bool layers);

/* Adds points and lines at random. With `dressed`, they have colours and normals. */
void shape_scatter(Mesh *mesh, Random *random, int points, int lines, bool dressed);

/* Splits each triangle into `parts` squared, keeping shared vertices shared. Positions only. */
void shape_subdivide(Mesh *mesh, int parts, Pool *pool);

/* Replaces the mesh by a cube of `side` cubed copies that overlap. */
void shape_multiply(Mesh *mesh, int side);

/* Smooth waves of colour. A cut-out one has holes. */
Texture shape_texture(int size, bool cutout);

/* These consume the mesh. The scene owns its asset. One whose mesh names materials gets four: with a texture,
 * with a cut-out one, and two that are blended. */
Scene shape_scene(Mesh mesh, double crease_angle, Pool *pool);
/* Copies of the mesh that are turned, stretched and mirrored at random, within about -1 to 1. */
Scene shape_crowd(Mesh mesh, int copies, Random *random, Pool *pool);
/* For scenes that are made by hand: node 0 holds the mesh. */
Asset *shape_asset(Mesh mesh, Pool *pool);
Scene shape_scene_of(Asset *asset, double crease_angle, Pool *pool);
void shape_scene_free(Scene *scene);
