/* A mesh made ready to draw. Its triangles are sorted into clusters of neighbours (meshlets), each with its
 * own run of vertices, so that a renderer can skip a cluster whole and finds the rest together in memory. So
 * are its points. Every array may be read a vector beyond its end. */
#pragma once

#include "mesh/boundary.h"
#include "mesh/normals/packed_normal.h"

enum {
    CLUSTER_SHIFT = 7, /* larger clusters share more vertices; smaller ones are culled more tightly */
    CLUSTER_TRIANGLES = 1 << CLUSTER_SHIFT,
    CLUSTER_VERTICES = 3 * CLUSTER_TRIANGLES,
    CLUSTER_POINTS = 256,
    CORNER_BITS = 10,
    CORNER_MASK = (1 << CORNER_BITS) - 1,
};

/* Cluster i has the triangles from i * CLUSTER_TRIANGLES on; or its vertices are points. */
typedef struct Cluster {
    Float3 centre;
    uint32_t first_vertex;
    Float3 reach; /* half the size of its bounding box */
    uint32_t vertex_count;
    Float3 cone_axis; /* all its faces' normals are within an angle of this, */
    float cone_sine;  /* which has this sine, or NO_CONE if no angle under 90 degrees will do */
} Cluster;

#define NO_CONE 2.0f

/* A point, or one end of a line. */
typedef struct Point {
    Float3 position;
    uint32_t color; /* 0xAARRGGBB; 0 where the file gives no colour */
} Point;

typedef ARRAY(Point) Points;

_Static_assert(offsetof(Cluster, reach) == 16 && offsetof(Cluster, cone_axis) == 32 &&
                   sizeof(Cluster) == 48 && sizeof(Point) == 16 && sizeof(Color) == 16 &&
                   sizeof(Float3) == 12,
               "these are read as rows of four floats");
_Static_assert((int)CLUSTER_VERTICES <= (int)CORNER_MASK,
               "a corner must be able to name each vertex of its cluster");

/* One in an asset owns its arrays. One that is deformed or cut borrows those that it has not changed. */
typedef struct Geometry {
    Placement placement;
    Box bounds;
    size_t listed_vertices;  /* as the file has them; 0 if not known */
    size_t triangles_before; /* in the file's earlier meshes */

    size_t vertex_count;
    Float3 *positions, *normals;
    Float2 *uvs[UV_SETS]; /* these may be NULL */
    Color *colors;
    Float4 *tangents;
    bool has_vertex_alpha, has_computed_normals;
    bool is_faceted; /* each triangle has its own normal, in place of `normals`: so vertices can still be
                        shared */

    size_t triangle_count;
    uint32_t *corners;    /* three vertex numbers within the cluster, of CORNER_BITS each */
    uint32_t *file_order; /* the triangle's place in the mesh, which settles ties */
    uint32_t *materials;  /* NULL if all have `only_material` */
    uint32_t only_material;
    size_t cluster_count;
    Cluster *clusters;

    Edges edges; /* a CAD model's own */

    Points points, line_ends;
    PackedNormal *point_normals; /* NULL, or NO_NORMAL for a point that has none */
    float point_spacing;         /* between neighbours, if they lie on a surface */
    size_t point_cluster_count;
    Cluster *point_clusters;

    /* NULL, or for each cluster whether a section has taken it out. */
    bool *clusters_left_out, *points_left_out;

    /* With either of these, points are in the file's order. */
    PartRuns parts;
    Rig rig;
    Indices sources;    /* with a rig, its number for each vertex, then each point, then each line's end */
    ARRAY(float) field; /* empty, or the mesh's, in that same order */
} Geometry;

#define NO_NORMAL UINT32_MAX

typedef enum Primitive { PRIMITIVE_TRIANGLE, PRIMITIVE_LINE, PRIMITIVE_POINT } Primitive;

/* The node whose part has the primitive at this place in the file; `otherwise` if the mesh names none. */
uint32_t geometry_part(const Geometry *geometry, Primitive primitive, uint32_t place, uint32_t otherwise);

/* Fit a cluster's box or cone to the vertices as they now are. */
void geometry_fit_box(const Geometry *geometry, size_t cluster);
void geometry_fit_cone(const Geometry *geometry, size_t cluster);
void geometry_fit_points(const Geometry *geometry, size_t point_cluster);

/* Fills in the corners and clusters of triangles that each have three vertices of their own, in order. */
void geometry_cluster_loose(const Geometry *geometry);
/* Makes empty corners and clusters for so many triangles. False when memory runs out, here and below. */
bool geometry_reserve_triangles(Geometry *geometry, size_t count);
/* Gives `to` these triangles' materials and places in the file, and these vertices. */
bool geometry_gather_triangles(Geometry *to, const Geometry *from, const Indices *triangles,
                               const Indices *vertices);
/* Gives it these points, in clusters. */
bool geometry_gather_points(Geometry *to, const Geometry *from, const Indices *points);

/* Its triangles as a mesh that borrows its positions. The caller frees the mesh's corners. */
bool geometry_as_mesh(const Geometry *geometry, Mesh *mesh);

/* Takes the bounds from the clusters' boxes and the lines. */
void geometry_fit_bounds(Geometry *geometry);

void geometry_free(Geometry *geometry);

static inline size_t geometry_cluster_size(const Geometry *geometry, size_t cluster)
{
    return MIN(geometry->triangle_count - cluster * CLUSTER_TRIANGLES, CLUSTER_TRIANGLES);
}

static inline bool geometry_has_triangle(const Geometry *geometry, size_t triangle)
{
    return !geometry->clusters_left_out || !geometry->clusters_left_out[triangle >> CLUSTER_SHIFT];
}

static inline uint32_t geometry_vertex(const Geometry *geometry, size_t triangle, int corner)
{
    assert(triangle < geometry->triangle_count);
    return geometry->clusters[triangle >> CLUSTER_SHIFT].first_vertex +
           (geometry->corners[triangle] >> (corner * CORNER_BITS) & CORNER_MASK);
}

static inline Double3 geometry_corner(const Geometry *geometry, size_t triangle, int corner)
{
    return double3_of(geometry->positions[geometry_vertex(geometry, triangle, corner)]);
}

static inline uint32_t geometry_material(const Geometry *geometry, size_t triangle)
{
    return geometry->materials ? geometry->materials[triangle] : geometry->only_material;
}
