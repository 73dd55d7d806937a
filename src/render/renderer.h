/* Drawing a scene. The settings choose between the scanline and the tiled renderer. */
#pragma once

#include "base/progress.h"
#include "render/simd.h"
#include "render/view.h"
#include "scene/camera.h"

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

/* Pixels of a picture, from its top left. */
typedef struct Region {
    int left, top, width, height;
} Region;

/* What is nearest at each pixel's centre in a region. Starts zeroed, and keeps its memory. */
typedef struct Visibility {
    View view; /* in which the region's first pixel is (0, 0) */
    ARRAY(float) inverse_depth;
    Indices triangles; /* NO_INDEX for a point, a line or nothing */
} Visibility;

/* For a picture of this size. Glass counts as solid. False when memory runs out. */
bool renderer_see(Renderer *renderer, const Shot *shot, int width, int height, Region region,
                  Visibility *visibility);
void visibility_free(Visibility *visibility);

typedef struct Hit {
    Double3 point;     /* in the file's coordinates */
    uint32_t triangle; /* or NO_INDEX */
} Hit;

/* What shows at pixel (x, y), or else closest to it within `slack` pixels. False if nothing does. */
bool renderer_pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                   Hit *hit);
