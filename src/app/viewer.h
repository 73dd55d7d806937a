/* The interactive viewer, apart from any screen. A front end gives it events and the time, and shows what it
 * draws. All calls come from one thread. */
#pragma once

#include "app/front_end.h"
#include "options/command.h"

typedef struct Viewer Viewer;

/* Starts to load the command's first input. `command` must outlive it. NULL when memory runs out. */
Viewer *viewer_create(const Command *command, Host host, Screen screen, double now);
void viewer_destroy(Viewer *viewer);
/* The workers that draw. A front end may use them between its calls. */
Pool *viewer_pool(const Viewer *viewer);
/* Sets the error for VIEWER_FAILED. */
ViewerEnd viewer_end(const Viewer *viewer, Error *error);

/* `now` is in seconds, on any clock that never goes back. */
void viewer_handle(Viewer *viewer, const Event *event, double now);
void viewer_resize(Viewer *viewer, Screen screen);
bool viewer_takes_text(const Viewer *viewer);
/* Does what the time and the background work call for, and brings the picture up to date. Says whether the
 * screen needs painting. */
bool viewer_update(Viewer *viewer, double now);
/* Picture and overlays, into an image of the screen's size. */
void viewer_paint(Viewer *viewer, const Image *image);
/* Whether more changes are likely at once. */
bool viewer_is_moving(const Viewer *viewer);
/* When viewer_update() is next due if no event comes. Never, in a still view. */
double viewer_next_update(const Viewer *viewer);
