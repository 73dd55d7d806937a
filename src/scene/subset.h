/* What is left of a geometry that has several parts, when some are hidden. */
#pragma once

#include "asset/geometry.h"

/* `hidden` has an entry for each node, and `node` is the geometry's own. The subset owns its memory, and is
 * to be freed even if false, which it is when memory runs out. */
bool geometry_subset(Geometry *subset, const Geometry *whole, uint32_t node, const bool *hidden);
