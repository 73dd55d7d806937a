/* What the parts of the viewer share. Input changes this state and says how much is stale; the loop redraws.
 */
#pragma once

#include "app/loader.h"
#include "app/watch.h"
#include "compose/composer.h"
#include "window/window.h"

/* Each includes those before it. */
typedef enum Stale {
    STALE_NOTHING,
    STALE_OVERLAYS,
    STALE_PICTURE,
    STALE_MOVING, /* and more changes are likely at once */
} Stale;

typedef enum Drag { DRAG_NONE, DRAG_ORBIT, DRAG_PAN, DRAG_ZOOM } Drag;

typedef enum Opening {
    OPENING_NEW,
    OPENING_AGAIN,   /* the camera stays */
    OPENING_CHANGED, /* likewise, and the file may be half written */
} Opening;

typedef struct Notice {
    char text[MESSAGE_SIZE];
    double until;
    bool is_problem;
} Notice;

typedef struct Ruler {
    bool is_on;
    int count;
    Double3 ends[2];
} Ruler;

typedef struct Viewer {
    const Command *command;
    Window window;
    Composer composer;

    Document *document; /* NULL until a model has opened */
    Shot shot;
    Layout layout;
    bool camera_is_first; /* so it is framed anew when the window is resized */
    int standard_view;    /* the next */

    Names playlist;
    size_t place;
    Loader *loader;
    Opening opening;
    bool load_is_due; /* of the playlist's `place`, once any loader has ended */
    double load_started;
    Watch watch;

    Image picture, spare;
    Stale stale;
    bool is_rough;        /* the picture still lacks its anti-aliasing, */
    double rests_at;      /* which may begin then */
    double frame_seconds; /* for one sample a pixel */

    Drag drag;
    double drag_length;
    Double3 orbit_axis;
    bool spinning;
    double spun_until;

    Notice notice;
    Ruler ruler;
    bool shows_help, shows_facts;
    bool quits, failed;
    Error error;
} Viewer;

static inline void viewer_stale(Viewer *viewer, Stale stale)
{
    viewer->stale = MAX(viewer->stale, stale);
}

/* A few words on the screen, for a moment. */
PRINTF_LIKE(2) void viewer_notice(Viewer *viewer, const char *format, ...);
/* For longer, and on standard error too. */
void viewer_problem(Viewer *viewer, const char *text);

/* The camera, made ready to be moved by the user. */
Camera *viewer_move_camera(Viewer *viewer);
void viewer_reset_camera(Viewer *viewer);
