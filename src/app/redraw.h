/* Bringing the window up to date: at once with one sample a pixel, and with all of them when the view rests.
 */
#pragma once

#include "app/state.h"

void redraw(Viewer *viewer);
