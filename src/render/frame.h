/* Everything that one pass over the triangles needs, worked out once from scene, camera and settings. */
#pragma once

#include "base/progress.h"
#include "render/view.h"
#include "shaders_cpu/inputs.h"

enum { MAX_VARYINGS = 15 };

typedef struct Frame {
    const Scene *scene;
    View view;
    Lighting lighting;
    ARRAY(Surface) surfaces; /* one for each material */
    bool painter, cull_back, drop_partial, edges;
    bool has_layers;                /* some surface is not opaque */
    bool has_alpha;                 /* alpha is among the varyings */
    uint8_t varyings[MAX_VARYINGS]; /* the slots to interpolate; u and v first, if at all */
    int varying_count;
    /* In perspective, a pixel's position follows from its depth, and need not be among the varyings. */
    bool position_from_depth;
    Float3 ray_across, ray_down,
        ray_centre;    /* the way from the eye to depth 1, per pixel and at the centre */
    float sample_size; /* the side of the area that a sample stands for, in pixels */
    uint32_t background;
} Frame;

/* Where a pass draws. */
typedef struct Target {
    Image image;
    /* NULL, and the pass fills in the background itself. Or one float a pixel, with no gap between rows: the
     * pass draws over what this and the image hold, and with the z-buffer leaves its own inverse depth there.
     */
    float *inverse_depth;
    Progress progress; /* asked now and then whether to go on, with `done` as it stands here */
    double done;
} Target;

/* `frame` starts zeroed, and keeps its memory from one call to the next. False when memory runs out. */
bool frame_set_up(Frame *frame, const Scene *scene, const Camera *camera, const Settings *settings, int width,
                  int height);
void frame_free(Frame *frame);

static inline const Surface *frame_surface(const Frame *frame, size_t triangle)
{
    return &frame->surfaces.items[scene_material(frame->scene, triangle)];
}

/* Which of two triangles at the same inverse depth is seen: the z-buffer keeps the first in the file, and the
 * painter paints the last on top. */
static inline bool frame_wins_tie(const Frame *frame, uint32_t triangle, uint32_t other)
{
    return (frame->scene->file_order[triangle] > frame->scene->file_order[other]) == frame->painter;
}
