/* Playing a model's animations, and their time line. */
#pragma once

#include "app/stage.h"

typedef struct Playback {
    bool is_playing;
} Playback;

void playback_toggle(Playback *playback, Stage *stage);
/* After the last comes the rest pose. */
void playback_next_clip(Playback *playback, Stage *stage);
void playback_advance(Playback *playback, Stage *stage, double seconds);
void playback_step(Playback *playback, Stage *stage, int step);
/* Goes to the time that the pointer is at on the time line. */
void playback_scrub(Playback *playback, Stage *stage);
void playback_draw(const Stage *stage, Desk *desk);
