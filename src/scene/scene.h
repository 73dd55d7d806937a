/* An asset in one pose: the list of what to draw, and where. A scene borrows its asset, and owns what posing
 * derives from it. One thread poses it; between poses, any number may draw it. Its bounds are in stored
 * coordinates. */
#pragma once

#include "asset/animate.h"
#include "asset/asset.h"
#include "scene/deform.h"
#include "scene/draw.h"

typedef struct Pose {
    int animation; /* or -1 for the rest pose */
    double seconds;
} Pose;

#define REST_POSE ((Pose){-1, 0})

enum { MAX_LIGHTS = 8 };

/* One of the file's lights where the pose puts it, in stored coordinates. */
typedef struct PlacedLight {
    const FileLight *light;
    Double3 position, direction; /* the second of unit length */
} PlacedLight;

typedef struct Scene {
    const Asset *asset;
    Placement placement;
    Box bounds;
    Box rest_bounds; /* in the last rest pose, for what must not shake while the model moves */
    ARRAY(Draw) draws;
    Indices cluster_draws, point_cluster_draws; /* the draw that each cluster belongs to */
    size_t triangle_count, line_count, point_count;
    bool has_uvs, has_colors, has_vertex_alpha;
    size_t strays;                  /* points far from all the rest; if there are any, */
    Box core;                       /* this holds the others */
    bool is_thinned;                /* it draws only some of its points */
    PlacedLight lights[MAX_LIGHTS]; /* the first of the file's */
    int light_count;
    uint64_t version; /* changes with whatever is drawn, and no two scenes share one */

    Pose pose;
    bool *hidden; /* for each node; change it by scene_hide() */
    Posture posture;
    ARRAY(Deformed *) deformed; /* by the nodes' `first_deformed`; NULL until it is needed */
    Geometry *subsets; /* NULL, or for each geometry with several parts, those that show; with no parts until
                          that is needed */
} Scene;

/* At rest, with nothing hidden. The asset must outlive the scene, which is to be freed even if false. False
 * when memory runs out, here and below. */
bool scene_create(Scene *scene, const Asset *asset, Pool *pool);
void scene_free(Scene *scene);

/* Takes effect with the next pose. */
void scene_hide(Scene *scene, uint32_t node, bool hidden);

/* Makes the list anew. */
bool scene_pose(Scene *scene, Pose pose, Pool *pool);

/* For those who make a list of their own. The first empties `scene`, and gives it the place and size of
 * `whole`. */
void scene_derive(Scene *scene, const Scene *whole);
void scene_clear_draws(Scene *scene);
bool scene_add_draw(Scene *scene, const Geometry *geometry, Transform transform, bool is_mirrored,
                    uint32_t node);

/* The middle of the floor that it stands on, for an `up` along an axis. */
static inline Double3 scene_foot(const Scene *scene, Double3 up)
{
    return double3_step(box_centre(scene->rest_bounds), up,
                        -fabs(double3_dot(box_size(scene->rest_bounds), up)) / 2);
}

/* What a camera should show. */
static inline Box scene_framed(const Scene *scene)
{
    return scene->strays > 0 ? scene->core : scene->bounds;
}

/* In stored units. */
static inline double scene_radius(const Scene *scene)
{
    return box_radius(scene->bounds);
}

/* These take a triangle's number in the scene. */

static inline uint32_t scene_draw_number(const Scene *scene, uint32_t triangle)
{
    assert(triangle >> CLUSTER_SHIFT < scene->cluster_draws.count);
    return scene->cluster_draws.items[triangle >> CLUSTER_SHIFT];
}

static inline const Draw *scene_draw(const Scene *scene, uint32_t triangle)
{
    return &scene->draws.items[scene_draw_number(scene, triangle)];
}

/* Its number in its draw's geometry. */
static inline uint32_t draw_triangle_of(const Draw *draw, uint32_t triangle)
{
    return triangle - draw->first_cluster * CLUSTER_TRIANGLES;
}

/* Its place in the order of the file, which settles ties. */
static inline uint32_t scene_rank(const Scene *scene, uint32_t triangle)
{
    const Draw *draw = scene_draw(scene, triangle);
    return draw->first_cluster * CLUSTER_TRIANGLES +
           draw->geometry->file_order[draw_triangle_of(draw, triangle)];
}

static inline uint32_t scene_material(const Scene *scene, uint32_t triangle)
{
    const Draw *draw = scene_draw(scene, triangle);
    return geometry_material(draw->geometry, draw_triangle_of(draw, triangle));
}

/* The node of its part. */
static inline uint32_t scene_part(const Scene *scene, uint32_t triangle)
{
    const Draw *draw = scene_draw(scene, triangle);
    return geometry_part(draw->geometry, PRIMITIVE_TRIANGLE,
                         draw->geometry->file_order[draw_triangle_of(draw, triangle)], draw->node);
}

/* In the scene's stored coordinates. */
static inline Double3 scene_corner(const Scene *scene, uint32_t triangle, int corner)
{
    const Draw *draw = scene_draw(scene, triangle);
    return transform_point(&draw->transform,
                           geometry_corner(draw->geometry, draw_triangle_of(draw, triangle), corner));
}
