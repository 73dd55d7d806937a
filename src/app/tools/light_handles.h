/* Showing the lights, and dragging them. One that is out of the picture is shown by its direction, on a
 * sphere about the model. */
#pragma once

#include "app/stage.h"

typedef struct LightHandles {
    bool are_shown;
    int held;
    bool held_on_sphere;
} LightHandles;

void light_handles_draw(const LightHandles *light_handles, const Desk *desk, const Panel *panel);
/* False if there is no such light. */
bool light_handles_grab(LightHandles *light_handles, const Stage *stage, int number);
/* The rig's lights are then fixed to the model. */
void light_handles_drag(LightHandles *light_handles, Stage *stage, Spot by);
