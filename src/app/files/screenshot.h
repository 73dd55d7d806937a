#pragma once

#include "app/state.h"

/* Writes the view, without overlays, to the first free {model}_{n}.png in the current folder. */
void screenshot_save(Viewer *viewer);
