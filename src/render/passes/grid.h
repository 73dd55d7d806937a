/* The ground grid: square, under the model, with lines at round numbers of the file's units. */
#pragma once

#include "render/settings.h"
#include "render/view.h"

/* 1, 2 or 5 times a power of ten. */
double grid_spacing(const Scene *scene);

/* Replaces `ends` by the grid's lines, in short stretches that fade outward. False when memory runs out. */
bool grid_lines(const Scene *scene, const Settings *settings, Points *ends);

/* The usual red, green and blue of x, y and z, for a vector along one of them. */
Double3 axis_color(Double3 direction);

/* The model stands on the grid, so all of the grid is either behind it or, from below, in front of it. */
bool grid_is_in_front(const Scene *scene, const Settings *settings, const View *view);
