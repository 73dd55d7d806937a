/* Measuring between two clicked points. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"
#include "compose/panels.h"

typedef struct Ruler {
    int count;
    Double3 ends[2];
} Ruler;

void ruler_click(Viewer *viewer);
/* With a mark where a click would land. */
void ruler_draw_line(Viewer *viewer, const Desk *desk, const Panel *panel);
void ruler_draw_card(const Viewer *viewer, Desk *desk);
