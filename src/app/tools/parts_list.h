/* The list of a model's parts. Only the rows that show are ever made. */
#pragma once

#include "app/stage.h"

typedef struct PartsList {
    Indices nodes;    /* the parts, and the node above each of several models */
    Paint *paints;    /* for each node; NULL if memory ran out */
    uint32_t pointed; /* the last part that the pointer was on */
    int scroll;       /* the first row that shows */
} PartsList;

void parts_list_free(PartsList *parts);

/* Gives a row its next colour, or else its next opacity, in the document's options. */
void parts_list_paint(const PartsList *parts, Stage *stage, int number, bool is_color);

/* For a new document, or new colours. */
void parts_list_fill(PartsList *parts, const Stage *stage);
/* Hides or shows one. A double click shows it alone, and the heading, number -1, shows all. */
void parts_list_click(const PartsList *parts, Stage *stage, int number, bool is_double);
void parts_list_draw(PartsList *parts, const Stage *stage, bool is_dragging, Desk *desk);
