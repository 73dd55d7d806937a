/* Measuring between two clicked points, and across round edges. */
#pragma once

#include "app/tools/aim.h"

/* A distance; or, if its arc has a radius, a diameter. All in the file's coordinates. */
typedef struct Measure {
    Double3 ends[2];
    Arc arc;
} Measure;

/* Starts zeroed. */
typedef struct Ruler {
    int count; /* of the ends of the latest distance */
    Double3 ends[2];
    ARRAY(Measure) kept;
    RoundEdges round_edges;
} Ruler;

void ruler_click(Ruler *ruler, Stage *stage);

void ruler_clear(Ruler *ruler);

void ruler_free(Ruler *ruler);

void ruler_draw_kept(const Ruler *ruler, const Stage *stage, const Desk *desk, const Panel *panel);

/* Marks where a click would land, and the end that has been set. */
void ruler_draw_aim(Ruler *ruler, const Stage *stage, const Desk *desk, const Panel *panel);

void ruler_draw_card(const Ruler *ruler, const Stage *stage, Desk *desk);
