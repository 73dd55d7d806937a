/* Letters in the cells of a terminal, over a picture that has one by two pixels in each. */
#pragma once

#include "base/memory.h"
#include "compose/canvas.h"

typedef struct Letter {
    uint32_t character; /* 0 where the picture shows */
    uint32_t color;
} Letter;

/* Starts zeroed, and keeps its memory. */
typedef struct TextGrid {
    Image picture;
    ARRAY(Letter) letters;
} TextGrid;

/* Empties it, for a picture of even height. False when memory runs out. */
bool text_grid_cover(TextGrid *grid, const Image *picture);
/* In cells. */
int text_grid_width(const char *text);
/* `image` is the grid's picture, or a part of it. */
void text_grid_write(const TextGrid *grid, const Image *image, Spot start, uint32_t color, const char *text);
