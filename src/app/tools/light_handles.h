/* Showing the lights, and dragging them. One that is out of the picture is shown by its direction, on a
 * sphere about the model. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"
#include "compose/panels.h"

typedef struct Lamps {
    bool are_shown;
    int held;
    bool held_on_sphere;
} Lamps;

void lamps_draw(const Viewer *viewer, const Desk *desk, const Panel *panel);
void lamps_grab(Viewer *viewer, int number);
/* The rig's lights are then fixed to the model. */
void lamps_drag(Viewer *viewer, Spot by);
