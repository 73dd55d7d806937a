/* Flat shapes over a picture, with smooth edges. Positions are in pixels, and may lie outside it. */
#pragma once

#include "image/image.h"

typedef struct Spot {
    double x, y;
} Spot;

/* `cover` is from 0 to 1. */
void canvas_blend(const Image *image, int x, int y, uint32_t color, double cover);
void canvas_box(const Image *image, Spot corner, double width, double height, double rounding,
                uint32_t color);
/* With round ends, so a line of no length is a dot. */
void canvas_line(const Image *image, Spot from, Spot to, double thickness, uint32_t color);
