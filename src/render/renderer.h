/* Drawing a scene. The settings choose between the textbook renderer and the tiled one. */
#pragma once

#include "render/frame.h"
#include "render/simd.h"
#include "scene/section/section.h"

typedef struct Renderer Renderer;

/* What a picture shows. */
typedef struct Shot {
    const Scene *scene;
    Camera camera;
    Settings settings;
} Shot;

/* The shot after `step` of the `steps` of one turn about its up axis. The camera moves to the right. */
Shot shot_turned(const Shot *shot, int step, int steps, const Image *image);

/* `pool` must outlive the renderer, and `simd` be supported. NULL when memory runs out. */
Renderer *renderer_create(Pool *pool, Simd simd);
void renderer_destroy(Renderer *renderer);

/* Draws the whole of `image`. Uses every worker; not to be called from two threads at once. Allocates only
 * when a frame needs more than any before. False, with the image unfinished, if memory runs out or `progress`
 * says stop. */
bool renderer_draw(Renderer *renderer, const Shot *shot, const Image *image, Progress progress);

/* The rest is for looking into a picture. What it returns lasts until the renderer's next call. */

/* Pixels of a picture, from its top left. */
typedef struct Region {
    int left, top, width, height;
} Region;

/* The frame that would draw a picture of this size, in which pixel (`left`, `top`) is (0, 0). Its scene is
 * cut by the section, and its lights have their maps. NULL when memory runs out. */
Frame *renderer_prepare(Renderer *renderer, const Shot *shot, Purpose purpose, int width, int height,
                        int left, int top);
/* Runs that frame's passes once. */
bool renderer_draw_prepared(Renderer *renderer, const Settings *settings, Target target);
/* The first of them alone: the sky, or the gradient and the ground's shadow. False if the frame has neither.
 */
bool renderer_draw_backdrop(Renderer *renderer, const Settings *settings, const Image *image);

/* NULL unless that frame's scene is cut. */
const Section *renderer_section(const Renderer *renderer);
/* Whether that frame's scene was left whole, because cutting it is over the limit. */
bool renderer_refused_section(const Renderer *renderer);
/* How long it has spent so far on making levels of detail, which later frames need not do again. */
double renderer_seconds_simplifying(const Renderer *renderer);

/* How many shadow maps it has drawn so far. */
size_t renderer_shadow_maps_drawn(const Renderer *renderer);

/* What is in front at each pixel's centre in a region. */
typedef struct Visibility {
    const Frame *frame;
    const float *inverse_depth;
    const uint32_t *triangles; /* NO_INDEX for a point, a line or nothing */
} Visibility;

/* For a picture of this size. Glass counts as solid. False when memory runs out. */
bool renderer_see(Renderer *renderer, const Shot *shot, int width, int height, Region region,
                  Visibility *visibility);

/* Asks renderer_draw() to keep its depth, where that is just what renderer_see() would find for the whole
 * picture. */
void renderer_keep_depth(Renderer *renderer);

/* That of the last call, with no triangles; false if it kept none. */
bool renderer_kept_depth(const Renderer *renderer, Visibility *visibility);
