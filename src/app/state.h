/* What the parts of the viewer share. Input changes this state and says how much is stale; updates redraw. */
#pragma once

#include "app/files/loader.h"
#include "app/files/watch.h"
#include "app/tools/facts.h"
#include "app/tools/light_handles.h"
#include "app/tools/opener.h"
#include "app/tools/parts_list.h"
#include "app/tools/playback.h"
#include "app/tools/replay.h"
#include "app/tools/ruler.h"
#include "compose/composer.h"

/* Each includes those before it. */
typedef enum Stale {
    STALE_NOTHING,
    STALE_OVERLAYS,
    STALE_PICTURE,
    STALE_MOVING, /* and more changes are likely at once */
} Stale;

/* One of each at a time. */
typedef enum Tool { TOOL_NONE, TOOL_RULER, TOOL_PROBE, TOOL_REPLAY } Tool;
typedef enum List { LIST_NONE, LIST_HELP, LIST_PARTS, LIST_FILES } List;

typedef enum Drag { DRAG_NONE, DRAG_ORBIT, DRAG_PAN, DRAG_ZOOM, DRAG_SECTION, DRAG_LAMP, DRAG_TIME } Drag;

typedef struct Mouse {
    Spot at;
    Drag drag;
    double drag_length;
    Double3 orbit_axis;
    Spot clicked_at;
    double clicked_when; /* 0 once the click has been used */
} Mouse;

typedef enum Opening {
    OPENING_NEW,
    OPENING_AGAIN,   /* the camera stays */
    OPENING_CHANGED, /* likewise, and the file may be half written */
} Opening;

typedef struct Browser {
    Names playlist;
    size_t place;
    Loader *loader;
    Opening opening;
    bool load_is_due; /* of the playlist's `place`, once any loader has ended */
    double load_started;
    Watch watch;
} Browser;

typedef struct Picture {
    Image shown, spare;
    bool is_rough;   /* it lacks its anti-aliasing or its fine light, */
    double rests_at; /* which may begin then */
    double seconds;  /* that it took */
    /* Of the last frame in motion: whether it had all samples, and how long it took. */
    bool moved_smoothly;
    double moving_seconds;
    double smooth_cost; /* as a multiple of one sample's */
} Picture;

typedef struct Notice {
    char text[MESSAGE_SIZE];
    double until;
    bool is_problem;
} Notice;

struct Viewer {
    const Command *command;
    Host host;
    Screen screen;
    double now;
    ViewerEnd end;
    Error error;

    Composer composer;
    Browser browser;
    Document *document; /* NULL until a model has opened */
    Shot shot;
    Layout layout;
    bool camera_is_first; /* so it is framed anew when the screen is resized */
    int standard_view;    /* the last, plus 1 */
    Stale stale;
    Picture picture;

    Mouse mouse;
    bool spinning, playing, is_full_screen;
    double moved_until; /* by those */

    Notice notice;
    Targets targets;
    bool shows_hint;
    List list;
    int scroll; /* its first row that shows */
    Tool tool;
    Facts facts;
    Lamps lamps;
    Opener opener;
    PartsList parts;
    Replay replay;
    Ruler ruler;
};

static inline void viewer_stale(Viewer *viewer, Stale stale)
{
    viewer->stale = MAX(viewer->stale, stale);
}

/* A few words on the screen, for a moment. */
PRINTF_LIKE(2) void viewer_notice(Viewer *viewer, const char *format, ...);
/* For longer, and in the log too. */
void viewer_problem(Viewer *viewer, const char *text);
void viewer_log(const Viewer *viewer, const char *text);

/* The camera, made ready to be moved by the user. */
Camera *viewer_move_camera(Viewer *viewer);
void viewer_reset_camera(Viewer *viewer);
void viewer_pose(Viewer *viewer, Pose pose, Stale stale);
/* Each switches to that one, or off if it is on. */
void viewer_toggle_tool(Viewer *viewer, Tool tool);
void viewer_toggle_list(Viewer *viewer, List list);
void viewer_scroll(Viewer *viewer, int rows);

/* The panel under a place on the screen, and the pixel within it. */
typedef struct Pointer {
    Panel panel;
    int x, y;
} Pointer;

Pointer viewer_pointer(const Viewer *viewer, Spot at);
/* Where a point of the file shows on the screen, in that panel. False if it is behind the camera. */
bool panel_spot(const Panel *panel, Double3 point, Spot *spot);
/* So many of the usual pixels, on this screen. */
double viewer_pixels(const Viewer *viewer, double usual);
