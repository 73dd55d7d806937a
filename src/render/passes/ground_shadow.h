/* A soft shadow on the floor that the model stands on: how much of an overcast sky the model hides from each
 * place. It does not depend on the camera, so it is made once for each pose, as a small picture. */
#pragma once

#include "render/passes/depth.h"

enum { GROUND_SIDE = 128 };

/* Starts zeroed. */
typedef struct GroundShadow {
    DepthMap map;     /* of darkness from 0 to 1, in place of depth */
    Double3 foot, up; /* a point of the floor, in stored coordinates, and its normal */
    uint64_t key;
    float darkness[GROUND_SIDE * GROUND_SIDE + 4];
} GroundShadow;

/* False when memory runs out. */
bool ground_shadow_update(GroundShadow *shadow, DepthPass *pass, const Scene *scene,
                          const Settings *settings);
