/* A mesh as its file describes it. Readers fill one in, and asset_build() turns it into something to draw. It
 * owns its arrays. Positions are in stored coordinates, which its placement relates to the file's. */
#pragma once

#include "base/box.h"
#include "mesh/rig.h"

enum { MAX_ELEMENTS = 500000000, MAX_POLYGON_CORNERS = 100000 };

/* What a corner can have an index for. */
typedef enum Channel { CHANNEL_POSITION, CHANNEL_UV, CHANNEL_NORMAL, CHANNEL_COLOR, CHANNELS } Channel;

typedef struct Corner {
    uint32_t index[CHANNELS];
} Corner;

typedef ARRAY(Corner) Corners;

typedef struct Color {
    Float3 rgb;
    float alpha;
} Color;

/* The colour of a vertex that has none, among others that have. */
#define NO_COLOR ((Color){.alpha = -1})

/* A face of four or more corners, stored as a fan until mesh_tidy() has seen it. */
typedef struct Polygon {
    uint32_t first_triangle, corner_count;
} Polygon;

/* A line between two vertices, or a point at one. */
typedef struct PointOrLine {
    uint32_t from, to, material;
} PointOrLine;

typedef ARRAY(PointOrLine) PointsOrLines;

/* Where the triangles, lines and points of a part start, in a mesh that has several. */
typedef struct PartRun {
    uint32_t triangle, line, point;
    uint32_t node;
} PartRun;

typedef ARRAY(PartRun) PartRuns;

enum { UV_SETS = 2 };

typedef struct Mesh {
    Placement placement;
    Box bounds;     /* of the vertices in use */
    bool is_welded; /* no two vertices are at one position */
    ARRAY(Float3) positions;
    ARRAY(Float3) normals;
    ARRAY(Float2) uvs;
    ARRAY(Float2) second_uvs; /* none, or as many as the first */
    ARRAY(Float4) tangents;   /* none, or one a vertex; w is the sign of the bitangent */
    ARRAY(Color) colors;
    ARRAY(float) field; /* none, or for each position the number that is to colour it */
    /* Three indices a triangle. An empty channel shares the indices of the positions. A channel that ends
     * early, or an index beyond its values, means that the corner has no such thing. */
    Indices corners[CHANNELS];
    Indices materials;      /* one a triangle, */
    uint32_t only_material; /* but those beyond the end have this */
    /* Likewise, if the file has smoothing groups. A face with 0 is flat. */
    Indices smoothing;
    bool is_faceted;        /* its format says that with no normals each face has its own */
    bool smoothing_is_bits; /* faces are smoothed together if they share a bit; else if they are equal */
    ARRAY(Polygon) polygons;
    PointsOrLines lines, points;
    bool is_cloud; /* in place of `points`: each vertex is one */
    Indices
        edges; /* two vertices each: where the faces of a CAD model meet. They are not part of the model */
    PartRuns parts;
    Rig rig;
} Mesh;

static inline size_t mesh_triangle_count(const Mesh *mesh)
{
    return mesh->corners[CHANNEL_POSITION].count / 3;
}

static inline size_t mesh_point_count(const Mesh *mesh)
{
    return mesh->is_cloud ? mesh->positions.count : mesh->points.count;
}

static inline size_t mesh_element_count(const Mesh *mesh)
{
    return mesh_triangle_count(mesh) + mesh->lines.count + mesh_point_count(mesh);
}

static inline uint32_t mesh_index(const Mesh *mesh, Channel channel, size_t corner)
{
    const Indices *own = &mesh->corners[channel];
    if (own->count == 0)
        return mesh->corners[CHANNEL_POSITION].items[corner];
    return corner < own->count ? own->items[corner] : NO_INDEX;
}

static inline size_t mesh_value_count(const Mesh *mesh, Channel channel)
{
    const size_t counts[CHANNELS] = {mesh->positions.count, mesh->uvs.count, mesh->normals.count,
                                     mesh->colors.count};
    return counts[channel];
}

static inline Float3 mesh_position(const Mesh *mesh, size_t corner)
{
    return mesh->positions.items[mesh->corners[CHANNEL_POSITION].items[corner]];
}

static inline uint32_t mesh_material(const Mesh *mesh, size_t triangle)
{
    return triangle < mesh->materials.count ? mesh->materials.items[triangle] : mesh->only_material;
}

static inline Double3 mesh_cross(const Mesh *mesh, size_t triangle)
{
    Double3 a = double3_of(mesh_position(mesh, 3 * triangle));
    Double3 b = double3_of(mesh_position(mesh, 3 * triangle + 1));
    Double3 c = double3_of(mesh_position(mesh, 3 * triangle + 2));
    return triangle_cross(a, b, c);
}

/* The functions that add to a mesh are false when memory runs out. */

/* Three or more corners, with indices for the position and for each channel whose bit is in `channels`. */
bool mesh_add_any_face(Mesh *mesh, const Corner *corners, size_t count, unsigned channels);

/* The same, but quick for the plain triangles of which large files consist. */
static inline bool mesh_add_face(Mesh *mesh, const Corner *corners, size_t count, unsigned channels)
{
    Indices *indices = &mesh->corners[CHANNEL_POSITION];
    if (count != 3 || channels > 1u << CHANNEL_POSITION || indices->count + 3 > indices->capacity)
        return mesh_add_any_face(mesh, corners, count, channels);
    for (size_t i = 0; i < 3; i++)
        indices->items[indices->count + i] = corners[i].index[CHANNEL_POSITION];
    indices->count += 3;
    return true;
}
/* Gives a material to the triangles from `first` up to `end`, which must come after any that have one. */
bool mesh_set_material(Mesh *mesh, size_t first, size_t end, uint32_t material);
/* Likewise a smoothing group. */
bool mesh_set_smoothing(Mesh *mesh, size_t first, size_t end, uint32_t group);

/* What is added from here on belongs to this node's part. */
bool mesh_begin_part(Mesh *mesh, uint32_t node);

/* Gives the last position a colour. */
bool mesh_set_color(Mesh *mesh, Color color);
/* Adds the geometry of `chunk` with its indices as they are, and leaves it empty but for its memory. */
bool mesh_take(Mesh *mesh, Mesh *chunk);

/* Makes a chunk's own indices of one channel count on from the values that `mesh` has. */
void mesh_follow(Mesh *chunk, const Mesh *mesh, Channel channel);

/* Brings colours into 0..1 from whichever of 0..1, 0..255 and 0..65535 their largest suggests; `whole` ones
 * are never the first. Alphas that are all zero were not meant. */
void mesh_scale_colors(Mesh *mesh, bool whole_colors, bool whole_alphas);

void mesh_free(Mesh *mesh);
