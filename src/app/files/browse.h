/* Which model is open: stepping through files, reloading, and taking over what the loader has opened. */
#pragma once

#include "app/state.h"

/* Makes the inputs the playlist; a single file brings the others of its folder. */
void browse_start(Viewer *viewer, const Names *inputs);
/* A file or a folder. */
void browse_open(Viewer *viewer, const char *path);
void browse_step(Viewer *viewer, int step);
void browse_reload(Viewer *viewer, Opening opening);

/* The input that is open, or on its way. */
const char *browse_input(const Viewer *viewer);

/* Ends and starts loaders as needed. */
void browse_update(Viewer *viewer);
void browse_end(Viewer *viewer);
