/* Everything that one pass over the triangles needs, worked out once from scene, camera and settings. A Frame
 * borrows its scene. One thread sets it up, and then all workers read it. */
#pragma once

#include "base/progress.h"
#include "render/plan.h"
#include "render/surfaces.h"
#include "render/view.h"

/* A draw, as this frame's camera sees it. */
typedef struct DrawView {
    const Draw *draw;
    const Geometry *geometry;
    Projection projection;   /* from the geometry's own coordinates, */
    Float3 eye;              /* in which this is the view's */
    Float3 normal_matrix[3]; /* its columns, if the draw is moved */
    float facing;            /* 1 if its fronts run counter-clockwise, else -1 */
    float scale;             /* of a unit of its mesh, in stored units; set only if some glass has a volume */
    bool culls_backs;
} DrawView;

typedef struct Frame {
    const Scene *scene;
    Plan plan;
    View view;
    Lighting lighting;
    Surfaces surfaces;
    ARRAY(DrawView) draws;

    bool divides_by_w;             /* interpolation is perspective-correct */
    unsigned attributes, varyings; /* a bit for each slot that corners start with, and that is interpolated */
    float sample_size;             /* the side of the area that a sample stands for, in pixels */
    uint32_t background;

    /* In perspective, a pixel's position follows from its depth, and need not be among the varyings. */
    Float3 ray_across, ray_down, ray_centre; /* the vector from the eye to depth 1: its change per pixel, and
                                                its value at the centre */
    Float3 ray_origin;                       /* without perspective, a point on the ray at the centre */
} Frame;

/* Where a pass draws: colours, a depth buffer and a visibility buffer, all borrowed. It leaves out any of the
 * three that is NULL. The last two have no gap between rows. */
typedef struct Target {
    Image image;
    float *inverse_depth;
    uint32_t *triangles; /* the one that hides the rest at each pixel, or NO_INDEX */
    bool has_backdrop;   /* the image holds something to draw over; else it gets the background */
    bool has_depth;      /* so does the depth buffer, which then hides what lies behind it */
    Progress progress;   /* asked now and then whether to go on, with `done` as it stands here */
    double done;
} Target;

/* `frame` starts zeroed, and keeps its memory from one call to the next. False when memory runs out. */
bool frame_set_up(Frame *frame, const Scene *scene, const Camera *camera, const Settings *settings,
                  const Plan *plan, Pool *pool);
void frame_free(Frame *frame);

/* These take a triangle's number in the scene. */

static inline const DrawView *frame_draw(const Frame *frame, uint32_t triangle)
{
    return &frame->draws.items[scene_draw_number(frame->scene, triangle)];
}

static inline const Surface *frame_surface(const Frame *frame, uint32_t triangle)
{
    assert(scene_material(frame->scene, triangle) < frame->surfaces.list.count);
    return &frame->surfaces.list.items[scene_material(frame->scene, triangle)];
}

/* Which of two triangles at the same inverse depth is seen: the z-buffer keeps the first in the file, and the
 * painter paints the last on top. */
static inline bool frame_wins_tie(const Frame *frame, uint32_t triangle, uint32_t other)
{
    return (scene_rank(frame->scene, triangle) > scene_rank(frame->scene, other)) == frame->plan.painter;
}
