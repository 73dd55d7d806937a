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

/* Whether nothing hides a point, in stored coordinates, that lies on or in front of the model. */
bool point_shows(Renderer *renderer, const Shot *shot, int width, int height, Double3 point);

typedef struct FoundPoint {
    Double3 position; /* in stored coordinates */
    uint32_t color, part;
} FoundPoint;

/* The point of a cloud that has drawn this place, in stored coordinates. False if none is near enough to
 * have. */
bool find_drawn_point(const Frame *frame, Double3 place, FoundPoint *found);
