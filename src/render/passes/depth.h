/* Passes that draw nothing but the triangles' depth, for occlusion and shadows. */
#pragma once

#include "render/tiled/tiled.h"

/* Starts zeroed but for the first two, and keeps its memory. */
typedef struct DepthPass {
    Pool *pool;
    Tiled *tiled;
    Progress progress; /* asked now and then whether to go on */
    Frame frame;
} DepthPass;

/* How a map of this size that is drawn in this view is read. */
DepthMap depth_map_of(const View *view, int width, int height, const float *values);

/* Fills as many inverse depths as the plan has pixels, and describes them in `map`. False when memory runs
 * out or the pass is told to stop. */
bool depth_pass_draw(DepthPass *pass, const Scene *scene, const Camera *camera, const Settings *settings,
                     const Plan *plan, float *inverse_depth, DepthMap *map);
/* A number that changes whenever such a pass would, for any reason but the camera. */
uint64_t depth_pass_key(const Scene *scene, const Settings *settings);
