/* Laying a sheet out: which shot goes where. */
#pragma once

#include "options/options.h"
#include "render/renderer.h"

enum { MAX_PANELS = 2 * (MAX_LIGHTS + 1) };

typedef struct Panel {
    Shot shot;
    int x, y, width, height; /* may be empty, in a very small picture */
    char label[48];          /* goes above */
} Panel;

typedef struct Layout {
    Sheet sheet;
    double model_shape; /* from model_shape(); not needed for SHEET_NONE */
} Layout;

/* The height of the strip that a label has. */
int label_height(Sheet sheet, int width, int height);

/* `shot` is framed for the whole picture. Returns the number of panels. */
int lay_out(Layout layout, const Shot *shot, int width, int height, Panel panels[MAX_PANELS]);
