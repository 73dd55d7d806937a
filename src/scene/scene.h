/* A model made ready to draw. Its triangles are sorted into clusters of neighbours, each with its own run of
 * vertices, so that a renderer can skip a cluster whole and finds the rest together in memory.
 * Read-only once built. Every array may be read a vector beyond its end. */
#pragma once

#include "base/pool.h"
#include "mesh/mesh.h"

enum {
    CLUSTER_SHIFT = 7, /* larger clusters share more vertices; smaller ones are culled more tightly */
    CLUSTER_TRIANGLES = 1 << CLUSTER_SHIFT,
    CLUSTER_VERTICES = 3 * CLUSTER_TRIANGLES,
    CORNER_BITS = 10,
    CORNER_MASK = (1 << CORNER_BITS) - 1,
};

/* Cluster i has the triangles from i * CLUSTER_TRIANGLES on. Read as three rows of four floats. */
typedef struct Cluster {
    Float3 centre;
    uint32_t first_vertex;
    Float3 reach; /* half the size of its box */
    uint32_t vertex_count;
    Float3 cone_axis; /* all its faces' normals are within an angle of this, */
    float cone_sine;  /* which has this sine; over 1 if no angle under 90 degrees will do */
} Cluster;

/* A point, or one end of a line. */
typedef struct Point {
    Float3 position;
    uint32_t color; /* 0xAARRGGBB; alpha is 0 where the file gives no colour */
    Float3 normal;  /* zero where the file gives none */
} Point;

typedef ARRAY(Point) Points;

typedef struct Scene {
    Placement placement;
    Box bounds;

    size_t vertex_count;
    Float3 *positions, *normals;
    Float2 *uvs;   /* or NULL */
    Color *colors; /* or NULL */
    bool has_vertex_alpha;

    size_t triangle_count;
    uint32_t *corners;    /* three vertex numbers within the cluster, of CORNER_BITS each */
    uint32_t *file_order; /* the triangle's place in the file, which settles ties */
    uint32_t *materials;  /* NULL if all have `only_material` */
    uint32_t only_material;

    size_t cluster_count;
    Cluster *clusters;

    Points points, line_ends;
    Palette palette;
} Scene;

/* Takes a tidy mesh, and frees it whether or not this succeeds. False when memory runs out. */
bool scene_build(Scene *scene, Mesh *mesh, double crease_angle, Pool *pool);
void scene_free(Scene *scene);

static inline size_t scene_cluster_size(const Scene *scene, size_t cluster)
{
    return MIN(scene->triangle_count - cluster * CLUSTER_TRIANGLES, CLUSTER_TRIANGLES);
}

static inline uint32_t scene_vertex(const Scene *scene, size_t triangle, int corner)
{
    return scene->clusters[triangle >> CLUSTER_SHIFT].first_vertex +
           (scene->corners[triangle] >> (corner * CORNER_BITS) & CORNER_MASK);
}

static inline uint32_t scene_material(const Scene *scene, size_t triangle)
{
    return scene->materials ? scene->materials[triangle] : scene->only_material;
}

/* Of a sphere about the centre of the bounds, in stored units. Never zero. */
static inline double scene_radius(const Scene *scene)
{
    double radius = double3_length(box_size(scene->bounds)) / 2;
    return radius > 0 ? radius : 1;
}
