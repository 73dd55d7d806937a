/* Boxes of text at the screen's edges. Each takes its room out of what is left, so none covers another. */
#pragma once

#include "compose/font.h"

enum { CARD_CELLS = 4, MAX_CARD_ROWS = 128, CELL_SIZE = 160, MAX_TARGETS = 512 };

#define CARD_PAPER 0xe00f1216u
#define CARD_INK 0xffe8eaeeu
#define CARD_FAINT 0xff8b929cu
#define CARD_ACCENT 0xffffc862u
#define CARD_STATE 0xff8fd0ffu
#define CARD_MARK 0xff34404eu

typedef struct Rect {
    int x, y, width, height;
} Rect;

typedef enum TargetKind {
    TARGET_NONE,
    TARGET_CARD,
    TARGET_KEY,
    TARGET_CODE, /* it stands for the key with this code */
    TARGET_PART,
    TARGET_PART_COLOR,
    TARGET_PART_OPACITY,
    TARGET_FILE,
    TARGET_BUTTON,
    TARGET_MENU,
    TARGET_SECTION,
    TARGET_TIME,
    TARGET_LIGHT,
    TARGET_AXIS
} TargetKind;

/* Something that the pointer can be on. */
typedef struct ClickTarget {
    TargetKind kind;
    int number;
    Rect rect;
} ClickTarget;

/* As they were last drawn; later ones are on top. */
typedef struct Targets {
    ClickTarget items[MAX_TARGETS];
    int count;
} Targets;

/* One painting of the overlays. */
typedef struct Desk {
    const Image *screen;
    Font *font;
    int size, smallest_size; /* of text */
    Rect room;               /* what is still free */
    Targets *targets;
    Spot pointer;
} Desk;

/* All of the screen is free. */
Desk desk_for(const Image *screen, Font *font, double density, Targets *targets, Spot pointer);

static inline bool rect_holds(Rect rect, Spot at)
{
    return at.x >= rect.x && at.x < rect.x + rect.width && at.y >= rect.y && at.y < rect.y + rect.height;
}

typedef struct CardRow {
    char cells[CARD_CELLS][CELL_SIZE];
    uint32_t ink;    /* for all its cells, or 0 for the card's */
    bool is_heading; /* its first cell may run across the others */
    bool is_marked;
    TargetKind kind;
    int number;
    TargetKind cell_kinds[CARD_CELLS]; /* for cells that are targets of their own */
    uint32_t cell_inks[CARD_CELLS];
} CardRow;

typedef struct Card {
    uint32_t inks[CARD_CELLS];
    bool is_opaque;
    int most_columns; /* if its rows may go on in a second column, or more */
    int least_starts[CARD_CELLS];
    int least_width, picture_height; /* in pixels; the second is left empty at its top */
    CardRow rows[MAX_CARD_ROWS];
    int count;
} Card;

/* Cards at the top right stack downward, and those at the bottom upward. */
typedef enum Anchor { TOP_LEFT, TOP_RIGHT, BOTTOM_MIDDLE } Anchor;

/* Returns the row, to be changed further. */
CardRow *card_add(Card *card, const char *first, const char *second, const char *third);
/* Adds text as rows that fit the desk's room. */
void card_add_wrapped(Card *card, const Desk *desk, const char *text);
/* Shrinks it to fit, and returns how many of its rows did. `inside`, unless NULL, gets where they are. */
int card_draw(const Card *card, Desk *desk, Anchor anchor, Rect *inside);

/* Over all else, with its top left corner as near to a spot as the screen allows. */
int card_draw_at(const Card *card, const Desk *desk, Spot corner);

int desk_line_height(const Desk *desk, int size);
/* How many rows of full size a card has room for. */
int desk_rows(const Desk *desk);
/* A few words on paper, about a spot in the picture. */
void desk_label(const Desk *desk, Spot middle, uint32_t ink, const char *text);
/* A line that shows on any ground. With no length it is a dot. */
void desk_stroke(const Desk *desk, Spot from, Spot to, double text_sizes, uint32_t ink);
void desk_slider(const Desk *desk, Rect rect, double fraction);

void targets_add(Targets *targets, TargetKind kind, int number, Rect rect);
ClickTarget targets_find(const Targets *targets, Spot at);
