/* Zooming with the wheel: toward the pointer, on through a wall, and never so that the model is lost. */
#pragma once

#include "render/renderer.h"

/* Moves the shot's camera, in a picture of this size, for a turn of the wheel at pixel (x, y). A `factor`
 * over 1 makes things larger. */
void wheel_zoom(Renderer *renderer, Shot *shot, int width, int height, int x, int y, double factor);

/* Likewise about a point, but it only stops short of where floats would fail or the model be a speck. */
void zoom_about(Shot *shot, Double3 point, double factor);
