/* What tmux knows of our pane and of the terminal around it. The outer terminal itself is never asked: tmux
 * would type its answer into whichever pane has the focus by then. */
#pragma once

#include <stdbool.h>

typedef struct TmuxPane {
    bool passes_through;    /* allow-passthrough is on */
    int left, top;          /* the pane's first cell on the outer screen, from 0 */
    int cursor_x, cursor_y; /* within the pane */
    char terminal[256];     /* the outer terminal's names, such as "kitty(0.26.5) xterm-kitty" */
} TmuxPane;

/* Runs tmux's own client. False if that fails, as it does where tmux runs on the near side of ssh. */
bool tmux_describe_pane(TmuxPane *pane);
