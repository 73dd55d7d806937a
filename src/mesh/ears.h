/* Cutting a polygon into triangles by ear clipping. An ear is a convex corner whose triangle holds no other
 * corner; cutting it off leaves a smaller polygon. */
#pragma once

#include "base/memory.h"
#include "base/vectors.h"

/* Working memory, kept from polygon to polygon. Starts zeroed. */
typedef struct Ears {
    ARRAY(struct EarCorner) corners;
    ARRAY(struct EarNode) tree;
    Indices queue;
    int64_t steps_left;
} Ears;

/* Whether the triangles that fan out from the first corner all face the polygon's way, and so cover it. */
bool polygon_is_fan(const Float3 *outline, size_t count);

/* Writes `count` - 2 triangles, wound as the outline is, as three corner numbers each. The outline may touch
 * itself, as one with a bridge to a hole does. If it crosses itself, triangles may overlap.
 * False when memory runs out, or, with `steps_left` negative, if it is too tangled to be any real outline. */
bool ears_clip(Ears *ears, const Float3 *outline, size_t count, uint32_t *triangles);

void ears_free(Ears *ears);
