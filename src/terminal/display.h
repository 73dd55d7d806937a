/* The terminal's screen: what it shows now, and bringing it up to date within what the link carries. */
#pragma once

#include "app/viewer.h"
#include "terminal/graphics/graphics.h"
#include "terminal/pacing.h"
#include "terminal/tmux.h"

/* Starts zeroed but for the first two. */
typedef struct Display {
    Abilities abilities;
    Pacing pacing;
    Resolution cell;
    bool cell_is_known;
    Image picture; /* to be painted, with `grid` */
    TextGrid grid;

    Image sent, small;
    Cells shown, trial;
    int sent_divisor; /* 0 if nothing is shown */
    int moving_divisor;
    bool is_stale;  /* `picture` has been painted since */
    bool is_coarse; /* it could be sharper */
    int kitty_turn; /* two pictures take turns, so that the old one stays until the new one is whole */
    TmuxPane pane;
    double pane_asked_at;
    Bytes bytes;
} Display;

/* For a terminal of this size, which is taken to be blank. `most` limits the picture. */
bool display_resize(Display *display, TtySize size, Resolution most, Screen *screen);
/* Leaves in `bytes` what shows `picture`: nothing if that is shown already. False when memory runs out. */
bool display_encode(Display *display, bool is_moving, Pool *pool);
void display_free(Display *display);
