/* Which passes a frame needs, and with how many samples. It is decided once, before any pixel is drawn. */
#pragma once

#include "render/frame.h"

typedef enum GridPlace { GRID_NOWHERE, GRID_BEHIND, GRID_IN_FRONT } GridPlace;

typedef struct Plan {
    /* The passes, in their order. The triangles come after the points and lines. */
    bool has_sky;
    GridPlace grid;
    bool has_points_lines;
    RendererKind renderer;
    Show show;

    /* One of these two is 1. MSAA takes all samples in one run of the passes, and supersampling runs them
     * once for each. */
    int msaa_samples, supersamples;
    /* Whether a pass needs memory for each pixel, so that a large picture must be drawn in bands of rows. */
    bool needs_bands;
} Plan;

Plan plan_for(const Frame *frame, const Settings *settings);
