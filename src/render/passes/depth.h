/* Passes that draw nothing but the triangles' depth, for occlusion and shadows. */
#pragma once

#include "render/tiled/tiled.h"

/* Starts zeroed but for the first two, and keeps its memory. */
typedef struct DepthPass {
    Pool *pool;
    Tiled *tiled;
    Frame frame;
} DepthPass;

/* Fills `width` by `height` inverse depths, and describes them in `map`. Glass counts where it is at least
 * half opaque. False when memory runs out. */
bool depth_pass_draw(DepthPass *pass, const Scene *scene, const Camera *camera, const Settings *settings,
                     int width, int height, float *inverse_depth, DepthMap *map);
/* A number that changes whenever such a pass would, for any reason but the camera. */
uint64_t depth_pass_key(const Scene *scene, const Settings *settings);
