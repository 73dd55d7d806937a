/* Watching the textbook renderer. It draws each triangle whole, out of sight; the replay then uncovers that
 * span by span, so the renderer itself knows nothing of pauses. */
#pragma once

#include "app/stage.h"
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
bool replay_restart(Replay *replay, Stage *stage);
void replay_stop(Replay *replay);
void replay_pause(Replay *replay, Stage *stage);
/* It starts slowly, and gathers speed. */
void replay_advance(Replay *replay, Stage *stage, double seconds);
void replay_step(Replay *replay, Stage *stage, int step);
void replay_draw_marks(const Replay *replay, const Desk *desk);
void replay_draw_card(const Replay *replay, const Stage *stage, Desk *desk);
