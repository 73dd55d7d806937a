/* Orbiting, panning, zooming and pointing. */
#pragma once

#include "viewer/state.h"

void mouse_handle(Viewer *viewer, const SDL_Event *event);
