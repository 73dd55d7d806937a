/* A list of models and folders to open, narrowed by typing. */
#pragma once

#include "app/stage.h"

typedef struct Opener {
    Path folder, typed;
    Names entries;      /* a folder's name ends in a slash */
    Indices matches;    /* those that hold what was typed */
    int chosen, scroll; /* the match that is marked, and the first that shows */
    bool adds;          /* to the scene that is open */
    Path file;          /* after OPENER_CHOSE */
} Opener;

typedef enum OpenerOutcome { OPENER_STAYS, OPENER_LEFT, OPENER_CHOSE } OpenerOutcome;

/* In the folder of the input that is open. */
void opener_start(Opener *opener, Stage *stage, const char *input);
void opener_close(Opener *opener);
OpenerOutcome opener_handle(Opener *opener, Stage *stage, const Event *event);
/* One of the matches. */
OpenerOutcome opener_choose(Opener *opener, Stage *stage, int number);
void opener_draw(Opener *opener, Desk *desk);
