/* Bringing the picture up to date: at once, as finely as there is time for, and in full when the view rests.
 */
#pragma once

#include "app/state.h"

void redraw(Viewer *viewer);
/* Forgets what frames have cost, for a new model. */
void redraw_start(Viewer *viewer);
