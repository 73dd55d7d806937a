/* Playing a model's animations, and their time line. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"

void playback_toggle(Viewer *viewer);
/* After the last comes the rest pose. */
void playback_next_clip(Viewer *viewer);
void playback_advance(Viewer *viewer, double seconds);
void playback_step(Viewer *viewer, int step);
/* With the pointer on the time line. */
void playback_grab(Viewer *viewer);
void playback_scrub(Viewer *viewer);
void playback_draw(const Viewer *viewer, Desk *desk);
