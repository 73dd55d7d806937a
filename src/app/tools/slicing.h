/* Choosing and moving the section plane. */
#pragma once

#include "app/viewer.h"

/* Along X, Y, Z or none, with the side toward the eye cut away. */
void slicing_next(Viewer *viewer);
void slicing_flip(Viewer *viewer);
void slicing_drag(Viewer *viewer, Spot by);
void slicing_step(Viewer *viewer, int step);
