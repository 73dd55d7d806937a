/* The panel of facts. Area and volume take a pass over all triangles, so they are worked out in the
 * background, on a scene of its own. */
#pragma once

#include "app/background.h"
#include "app/ui/card.h"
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

void facts_update(Viewer *viewer);
/* Before the asset goes. */
void facts_forget(Facts *facts);
void facts_draw(const Viewer *viewer, Desk *desk);
