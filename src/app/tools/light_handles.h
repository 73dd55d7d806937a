/* Showing the lights, and dragging them. One that is out of the picture is shown by its direction, on a
 * sphere about the model. */
#pragma once

#include "app/stage.h"

typedef struct Lamps {
    bool are_shown;
    int held;
    bool held_on_sphere;
} Lamps;

void lamps_draw(const Lamps *lamps, const Desk *desk, const Panel *panel);
/* False if there is no such light. */
bool lamps_grab(Lamps *lamps, const Stage *stage, int number);
/* The rig's lights are then fixed to the model. */
void lamps_drag(Lamps *lamps, Stage *stage, Spot by);
