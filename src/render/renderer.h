/* Drawing a scene. The settings choose between the scanline and the tiled renderer. */
#pragma once

#include "base/progress.h"
#include "render/simd.h"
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

/* The point of the model that shows at pixel (x, y), or within `slack` pixels of it, in the file's
 * coordinates. False if there is none. */
bool renderer_pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                   Double3 *point);
