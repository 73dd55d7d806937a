/* The list of a model's parts. Only the rows that show are ever made. */
#pragma once

#include "app/stage.h"

typedef struct PartsList {
    Indices nodes;
    uint32_t pointed; /* the last part that the pointer was on */
    int scroll;       /* the first row that shows */
} PartsList;

/* For a new document. */
void parts_list_fill(PartsList *parts, const Stage *stage);
/* Hides or shows one. A double click shows it alone, and the heading, number -1, shows all. */
void parts_list_click(const PartsList *parts, Stage *stage, int number, bool is_double);
void parts_list_draw(PartsList *parts, const Stage *stage, bool is_dragging, Desk *desk);
