/* What a terminal can do, found by asking it. */
#pragma once

#include "options/options.h"
#include "terminal/tty.h"

/* Every terminal answers this (DA1), and in order: so the answer says that all before it has been dealt with.
 */
#define ASK_ATTRIBUTES "\033[c"

enum { MAX_PLACEHOLDER_ROWS = 190 };

typedef struct Abilities {
    TerminalGraphics graphics; /* never auto */
    bool answers;
    double round_trip; /* seconds, of the first answer */
    /* In tmux, pictures are wrapped for the outer terminal. There they either lie under kitty's placeholders,
     * or are put at the pane's place on the outer screen. */
    bool through_tmux, uses_placeholders;
    int kitty_id; /* this and the next are ours */
    bool has_true_color, has_pixel_mouse;
    int cell_width, cell_height; /* in pixels, or 0 */
    /* Of sixel: the largest picture or 0, the colours that it has now, and those that it can be given. */
    Resolution sixel_limit;
    int registers, most_registers;
} Abilities;

/* From the environment alone. */
Abilities abilities_assume(TerminalGraphics wanted);
/* After tty_enter(). Keys that are typed meanwhile are appended to `typed`. */
Abilities abilities_ask(TerminalGraphics wanted, Bytes *typed);
/* Reads and drops input up to so many answers to ASK_ATTRIBUTES, which would otherwise reach the shell. */
void await_answers(int count, Bytes *input);

/* Of a cell, in the picture's pixels. `is_known`, unless NULL, says that it is no guess. */
Resolution abilities_cell(const Abilities *abilities, TtySize size, bool *is_known);
/* The largest picture for so many cells. */
Resolution abilities_fit(const Abilities *abilities, TtySize size);
