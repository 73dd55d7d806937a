/* Keeping frames in motion to a time. There is a ladder of economies: each rung gives up more than the one
 * before, first samples, then the fine maps of occlusion and shadows, and then resolution and detail
 * together. The governor goes down it at once when frames are late, and comes back a rung at a time. It
 * remembers how much dearer each rung was than the next, so it does not try one again that it knows to be too
 * slow. */
#pragma once

#include "render/settings.h"
#include "scene/scene.h"

enum { RUNGS = 18 };

typedef struct Governor {
    double budget; /* in seconds; 0 gives up nothing */
    int rung;
    double step_costs[RUNGS]; /* each rung's time over that of the next */
    /* Since the rung last changed. */
    int frames, frames_late, frames_early;
    double seconds; /* a running mean */
    int left_rung;
    double left_seconds;
} Governor;

/* Its first rung is a guess from the size of the scene and of the picture. */
Governor governor_start(double budget, const Scene *scene, double pixels, int workers);
Economy governor_economy(const Governor *governor);
/* Takes the time of a frame that was drawn with that economy. */
void governor_learn(Governor *governor, double seconds);
