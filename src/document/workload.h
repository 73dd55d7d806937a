/* Counting what a picture would cost before it is drawn. Time goes with how deep surfaces lie over each
 * other, which no file's size limits. The errors name the limit, but not the file. */
#pragma once

#include "base/error.h"
#include "render/renderer.h"

/* The limit that always holds: on how deep a large model's surfaces lie. */
bool workload_check_depth(const Scene *scene, Error *error);

/* The limits of --confine, which keep a picture to seconds: on a size that a scene chose, on the primitives
 * that are drawn (for which the shot needs no camera), and on the layers that this camera sees. */
bool workload_check_size(int width, int height, int samples, Error *error);
bool workload_check_count(const Shot *shot, Error *error);
bool workload_check_layers(const Shot *shot, int width, int height, Error *error);
