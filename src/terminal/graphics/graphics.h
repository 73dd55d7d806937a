/* A picture as the bytes that make a terminal show it at its cursor. */
#pragma once

#include "base/pool.h"
#include "compose/text_grid.h"
#include "terminal/abilities.h"

typedef struct Cell {
    uint32_t character, ink, paper;
} Cell;

typedef ARRAY(Cell) Cells;

typedef struct Transfer {
    const Image *image; /* each of its pixels is shown `divisor` times as wide and high, */
    int divisor;
    Resolution size;  /* up to this size, */
    Resolution cells; /* which is stretched over these, if not 0 and the protocol can */
    bool is_transparent;
    int id, replaced_id; /* for kitty; either may be 0 */
    bool is_virtual,
        writes_placeholders;     /* kitty shows it only under placeholders; these are to be written */
    int outer_column, outer_row; /* through tmux without placeholders: where it goes, from 0 */
    /* For blocks on a screen of their own: the text over them, and what it shows now, which is updated. */
    const TextGrid *grid;
    Cell *shown;
    Pool *pool; /* may be NULL */
} Transfer;

/* A format for a picture's id. Within tmux's wrapping, ESC is doubled. */
#define KITTY_DELETE(esc) esc "_Ga=d,d=I,q=2,i=%d" esc "\\"

/* Each is false when memory runs out. */
bool kitty_write(FILE *out, const Transfer *transfer);
bool iterm_write(FILE *out, const Transfer *transfer);
bool sixel_write(FILE *out, const Transfer *transfer, int most_colors);
void blocks_write(FILE *out, const Transfer *transfer, bool has_true_color);

void placeholders_write(FILE *out, Resolution cells, int id);

/* In the terminal's protocol, and then `trailer`, which in tmux goes to tmux itself. Replaces what `bytes`
 * held. */
bool graphics_encode(const Abilities *abilities, const Transfer *transfer, const char *trailer, Bytes *bytes);
/* Whether they would get through: tmux drops a sequence of 1 MiB. */
bool graphics_fit(const Abilities *abilities, const Bytes *bytes);
/* Gives `small` the mean of each square of pixels. */
bool image_shrink(const Image *image, int divisor, Image *small);
