/* What is on show, and all that a tool may see of the viewer: the model, the view of it, the screen and the
 * pointer. Whoever changes it says how much is stale, and the next update redraws that. For the viewer's
 * thread only. */
#pragma once

#include "app/front_end.h"
#include "app/ui/card.h"
#include "compose/composer.h"
#include "document/document.h"

/* Each includes those before it. */
typedef enum Stale {
    STALE_NOTHING,
    STALE_OVERLAYS,
    STALE_PICTURE,
    STALE_MOVING, /* and more changes are likely at once */
} Stale;

typedef struct Notice {
    char text[MESSAGE_SIZE];
    double until;
    bool is_problem;
} Notice;

typedef struct Stage {
    Host host;
    Screen screen;
    Spot mouse;         /* in pixels of the screen */
    double now;         /* in seconds */
    double moved_until; /* what runs by itself has been advanced up to this time */

    Composer composer;
    Document *document; /* owned; NULL until a model has opened */
    Shot shot;
    Layout layout;
    bool camera_is_first; /* so it is framed anew when the screen is resized */
    int file_camera;      /* the next to step to */
    int standard_view;    /* the last one that was chosen, plus 1 */

    Stale stale;
    Notice notice;
    Targets targets;
} Stage;

static inline void stage_stale(Stage *stage, Stale stale)
{
    stage->stale = MAX(stage->stale, stale);
}

/* A few words on the screen, for a moment. */
PRINTF_LIKE(2) void stage_notice(Stage *stage, const char *format, ...);
/* For longer, and in the log too. */
void stage_problem(Stage *stage, const char *text);
void stage_log(const Stage *stage, const char *text);

/* The camera, made ready to be moved by the user. */
Camera *stage_move_camera(Stage *stage);
void stage_reset_camera(Stage *stage);
/* False, with a problem shown, when memory runs out. */
bool stage_pose(Stage *stage, Pose pose, Stale stale);
/* The panel under the mouse, and the pixel within it. */
typedef struct Pointer {
    Panel panel;
    int x, y;
} Pointer;

Pointer stage_pointer(const Stage *stage);
/* Where a point of the file shows on the screen, in that panel. False if it is behind the camera. */
bool panel_spot(const Panel *panel, Double3 point, Spot *spot);
/* A length in pixels of an ordinary screen, in those of this one, which may be HiDPI or a terminal's cells.
 */
double stage_pixels(const Stage *stage, double usual);
