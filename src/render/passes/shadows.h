/* Shadow maps: the depth of what each light sees, in one perspective map or, for a light amid the model, a
 * cube map. shaders_cpu/common/light_visibility.h reads them. One is drawn again only when its light or the
 * scene has changed. */
#pragma once

#include "render/passes/depth.h"

typedef struct Shadow {
    DepthMap map;
    ARRAY(float) inverse_depth;
    uint64_t key;
    Float3 position;
} Shadow;

/* Starts zeroed, and keeps its memory. */
typedef struct Shadows {
    Shadow of[MAX_LIGHTS + 1]; /* the last is the environment's */
    size_t maps_drawn;         /* ever */
} Shadows;

/* Gives each of the frame's lights its map. False when memory runs out. */
bool shadows_update(Shadows *shadows, DepthPass *pass, Frame *frame, const Settings *settings);
void shadows_free(Shadows *shadows);
