/* What the window shows over the picture: help, facts, notices, the ruler and the progress bar. */
#pragma once

#include "app/state.h"

void overlays_draw(Viewer *viewer, const Image *screen);

/* A short load shows no progress, which would only flash. */
bool shows_progress(const Viewer *viewer, double now);
