/* The panel of facts. Area and volume take a pass over all triangles, so they are worked out in the
 * background, on a scene of its own. */
#pragma once

#include "app/background.h"
#include "app/stage.h"
#include "scene/measure.h"

typedef struct Facts {
    bool are_shown;
    uint64_t version; /* of the scene that `measures` are of, or will be */
    bool is_measuring, is_measured;
    Measures measures;

    Background background;
    const Asset *asset;
    Pose pose;
    bool *hidden;
    bool succeeded;
} Facts;

/* Starts to measure the scene if it has changed, unless it `is_playing` and so will change again. */
void facts_update(Facts *facts, Stage *stage, bool is_playing);
/* Before the asset goes. */
void facts_forget(Facts *facts);
void facts_draw(const Facts *facts, const Stage *stage, double frame_seconds, Desk *desk);
