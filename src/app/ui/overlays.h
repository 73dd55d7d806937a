/* What the screen shows over the picture. */
#pragma once

#include "app/state.h"

void overlays_draw(Viewer *viewer, const Image *screen);
/* A short load shows no progress, which would only flash. */
bool shows_progress(const Viewer *viewer);
