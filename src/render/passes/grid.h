/* The ground grid: square, under the model, with lines at round numbers of the file's units. */
#pragma once

#include "render/passes/lines.h"

/* Starts zeroed, and keeps its memory. */
typedef struct Grid {
    Points ends;
    LineWords words;
} Grid;

/* 1, 2 or 5 times a power of ten. */
double grid_spacing(const Scene *scene);

/* Blends the grid over the target's backdrop, which it gives the target if it has none. False when memory
 * runs out. */
bool grid_draw(Grid *grid, const Frame *frame, const Settings *settings, Target *target, Pool *pool);
void grid_free(Grid *grid);

/* The usual red, green and blue of x, y and z, for a vector along one of them. */
Double3 axis_color(Double3 direction);

/* The model stands on the grid, so all of the grid is either behind it or, from below, in front of it. */
bool grid_is_in_front(const Scene *scene, const Settings *settings, const View *view);
