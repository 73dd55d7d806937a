/* Taking the camera to a standard place. */
#pragma once

#include "app/stage.h"

void view_show(Stage *stage, StandardView view);

/* Through the next of the file's own cameras. */
void view_next_camera(Stage *stage);

/* The next standard view, or with a `step` of -1 the one before. */
void view_step(Stage *stage, int step);
/* From the tip of axis 0, 1 or 2; or from its other end, if the camera is there already. */
void view_along_axis(Stage *stage, int axis);
void view_set_up_axis(Stage *stage, Axis up);
