/* Choosing and moving the section plane. */
#pragma once

#include "app/stage.h"

/* Along X, Y, Z or none, with the side toward the eye cut away. */
void slicing_next(Stage *stage);
void slicing_flip(Stage *stage);
void slicing_drag(Stage *stage, Spot by);
void slicing_step(Stage *stage, int step);

/* While there is a section. The second puts the plane where the pointer is on that slider. */
void slicing_draw_slider(const Stage *stage, Desk *desk);
void slicing_slide(Stage *stage);
