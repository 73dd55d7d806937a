/* Timing one turn of a scene. */
#pragma once

#include "bench/scenes.h"
#include "support/peer.h"

enum { STEPS = 12 };

typedef enum Motion { MOTION_TURN, MOTION_CLIP, MOTION_SECTION } Motion;

/* Our renderer or the peer, and the best time so far for each frame of the turn. */
typedef struct Runner {
    Renderer *renderer;
    Peer *peer;
    Pool *pool;
    Shot shot;
    Motion motion; /* what moves beside the camera */
    double best[STEPS];
} Runner;

Runner runner_of(const Shot *shot, Pool *pool, Simd simd);
/* The runners take turns, so that a slow spell of the machine falls on all. Destroys their renderers. */
void race(Runner *runners, int count, const Image *image);
double milliseconds(const Runner *runner);
