/* The axis triad, in a picture's lower left corner. */
#pragma once

#include "compose/font.h"
#include "render/renderer.h"

typedef struct Triad {
    Spot hub, tips[3];
    bool points_away[3];
    int text_size;
    double tip_size;
    int side; /* of the square that it takes */
} Triad;

Triad triad_of(const Shot *shot, int width, int height, bool in_cells);
void triad_draw(const Triad *triad, Font *font, const Image *image);
