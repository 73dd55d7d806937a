/* The list of a model's parts. Only the rows that show are ever made. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"

typedef struct PartsList {
    Indices nodes;
    uint32_t pointed; /* the last part that the pointer was on */
} PartsList;

/* For a new document. */
void parts_list_fill(Viewer *viewer);
/* Hides or shows one. A double click shows it alone, and the heading, number -1, shows all. */
void parts_list_click(Viewer *viewer, int number, bool is_double);
void parts_list_draw(Viewer *viewer, Desk *desk);
