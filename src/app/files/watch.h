/* Noticing that files have changed. It polls, which works on every file system, and through an editor's way
 * of replacing a file by another. */
#pragma once

#include "base/names.h"

#include <time.h>

/* Starts zeroed. */
typedef struct Watch {
    Names files;
    uint64_t loaded, seen; /* digests of the files' identities, sizes and times */
    double next_look;
} Watch;

/* Takes the files as they are now for what is about to be loaded. */
void watch_mark(Watch *watch);
/* Adds files that loading turned up, without forgetting a change since the mark. */
void watch_add(Watch *watch, const char *file);
/* Whether they have changed and then stayed as they are for a moment, as they do when a writer has finished.
 */
bool watch_is_due(Watch *watch, double now);
void watch_free(Watch *watch);
