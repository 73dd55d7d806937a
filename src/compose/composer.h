/* Whole pictures: one panel or a sheet of them, with labels, the axis triad and the grid's spacing. */
#pragma once

#include "compose/panels.h"
#include "image/font.h"

typedef struct Studio {
    Pool *pool;
    Renderer *renderer;
    Font font;
} Studio;

/* To be closed even if false. */
bool studio_open(Studio *studio, const Options *options, Error *error);
void studio_close(Studio *studio);

Layout layout_for(Sheet sheet, const Shot *shot);

/* False, with the image unfinished, if memory runs out or `progress` says stop. */
bool studio_draw(Studio *studio, Layout layout, const Shot *shot, const Image *image, Progress progress);
