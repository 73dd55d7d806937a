/* Measuring between two clicked points. */
#pragma once

#include "app/stage.h"

typedef struct Ruler {
    int count;
    Double3 ends[2];
} Ruler;

void ruler_click(Ruler *ruler, Stage *stage);
/* While the user `is_aiming`, with a mark where a click would land. */
void ruler_draw_line(const Ruler *ruler, const Stage *stage, bool is_aiming, const Desk *desk,
                     const Panel *panel);
void ruler_draw_card(const Ruler *ruler, const Stage *stage, Desk *desk);
