/* Orbiting, panning, zooming and pointing. */
#pragma once

#include "app/state.h"

void mouse_handle(Viewer *viewer, const Event *event);
