#pragma once

#include "app/viewer.h"

#include <SDL.h>

/* SDL's input as the viewer takes it. `density` is pixels to one of the mouse's units. False for any other
 * event. */
bool event_of_sdl(const SDL_Event *from, double density, Event *event);
