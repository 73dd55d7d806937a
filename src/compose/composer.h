/* Whole pictures: one panel or a sheet of them, with labels, the axis triad and the grid's spacing. */
#pragma once

#include "compose/font.h"
#include "compose/panels.h"
#include "render/governor.h"

typedef struct Composer {
    Pool *pool;
    Renderer *renderer;
    Font font;
} Composer;

/* To be closed even if false. */
bool composer_open(Composer *composer, const Options *options, Error *error);
void composer_close(Composer *composer);

Layout layout_for(Sheet sheet, const Shot *shot);

/* The two halves of composer_draw(), for a caller that keeps the first and repeats the second. */
bool composer_draw_panels(Composer *composer, Layout layout, const Shot *shot, const Image *image,
                          Progress progress);
void composer_annotate(Composer *composer, Layout layout, const Shot *shot, const Image *image);

/* The first half for a frame in motion: it gives up what the governor says, and tells it how long that took.
 */
bool composer_draw_moving(Composer *composer, Governor *governor, Layout layout, const Shot *shot,
                          const Image *image);
/* False, with the image unfinished, if memory runs out or `progress` says stop. */
bool composer_draw(Composer *composer, Layout layout, const Shot *shot, const Image *image,
                   Progress progress);
