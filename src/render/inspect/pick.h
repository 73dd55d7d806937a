/* What is under the pointer, in a picture of some size. Positions are in the file's coordinates. */
#pragma once

#include "render/renderer.h"

typedef struct Hit {
    Double3 point;
    uint32_t part; /* its node, or NO_INDEX for a point, a line or a section's face */
} Hit;

/* What shows at pixel (x, y), or else closest to it within `slack` pixels. False if nothing does. */
bool pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack, Hit *hit);
/* Likewise, but moved to a corner that is that near on the screen; or else onto a section's outline. */
bool pick_snapped(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                  Hit *hit);
