/* A list of models and folders to open, narrowed by typing. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"

typedef struct Opener {
    Path folder, typed;
    Names entries;   /* a folder's name ends in a slash */
    Indices matches; /* those that hold what was typed */
    int chosen;
} Opener;

void opener_start(Viewer *viewer);
void opener_close(Opener *opener);
void opener_handle(Viewer *viewer, const Event *event);
/* One of the matches. */
void opener_choose(Viewer *viewer, int number);
void opener_draw(Viewer *viewer, Desk *desk);
