/* Watching the textbook renderer. It draws each triangle whole, out of sight; the replay then uncovers that
 * span by span, so the renderer itself knows nothing of pauses. */
#pragma once

#include "app/ui/card.h"
#include "app/viewer.h"
#include "render/renderer.h"
#include "render/textbook/scanline.h"

typedef struct ReplaySpan {
    int y, first, end;
    Spot edges[2][2];
    Spot corners[3];
} ReplaySpan;

/* Starts zeroed. */
typedef struct Replay {
    Renderer *renderer; /* its own, so that the frame lasts */
    Scanline scanline;
    Image drawn, shown;
    Indices painted_by; /* for each pixel, how many triangles had been taken when it was last painted */
    size_t triangles_taken;
    ARRAY(ReplaySpan) spans; /* of the last of them */
    size_t spans_shown, steps;
    bool is_running, is_finished;
    double seconds, steps_due;
} Replay;

/* From the first triangle of the viewer's shot. False when memory runs out. */
bool replay_restart(Viewer *viewer);
void replay_stop(Replay *replay);
void replay_pause(Viewer *viewer);
/* It starts slowly, and gathers speed. */
void replay_advance(Viewer *viewer, double seconds);
void replay_step(Viewer *viewer, int step);
void replay_draw_marks(const Viewer *viewer, const Desk *desk);
void replay_draw_card(const Viewer *viewer, Desk *desk);
