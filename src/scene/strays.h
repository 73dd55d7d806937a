/* Scans often have a few points far from all the rest, which would shrink the model to a dot in the picture.
 */
#pragma once

#include "scene/draw.h"

/* For draws of nothing but `points` points within `bounds`. Returns how many are strays, and if any are, sets
 * `core` to the bounds of the others. */
size_t find_strays(const Draw *draws, size_t count, size_t points, Box bounds, Box *core);
