/* A box of text in up to three columns, at an edge of the window. It shrinks to fit. */
#pragma once

#include "image/font.h"

enum { CARD_COLUMNS = 3, MAX_CARD_ROWS = 32, CELL_SIZE = 256 };

#define CARD_PAPER 0xd80f1216u
#define CARD_INK 0xffe8eaeeu
#define CARD_ACCENT 0xffffc862u

typedef enum Anchor { TOP_LEFT, TOP_RIGHT, BOTTOM_MIDDLE } Anchor;

typedef struct Card {
    char cells[MAX_CARD_ROWS][CARD_COLUMNS][CELL_SIZE];
    int rows;
    uint32_t inks[CARD_COLUMNS];
} Card;

void card_add(Card *card, const char *first, const char *second, const char *third);
/* Adds text as rows of one column that are at most `width` pixels long. */
void card_add_wrapped(Card *card, Font *font, int size, int width, const char *text);

/* `size` is the text's, in pixels, if there is room. */
void card_draw(const Card *card, Font *font, const Image *screen, Anchor anchor, int size);
