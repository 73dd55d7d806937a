/* The viewer as a whole: the stage, and the state of each part that acts on it. Only the code that joins
 * those parts sees this: the events, the overlays and the redrawing. */
#pragma once

#include "app/files/browse.h"
#include "app/tools/facts.h"
#include "app/tools/light_handles.h"
#include "app/tools/opener.h"
#include "app/tools/parts_list.h"
#include "app/tools/playback.h"
#include "app/tools/replay.h"
#include "app/tools/ruler.h"

/* One of each at a time. */
typedef enum Tool { TOOL_NONE, TOOL_RULER, TOOL_PROBE, TOOL_REPLAY } Tool;
typedef enum List { LIST_NONE, LIST_HELP, LIST_PARTS, LIST_FILES } List;

typedef enum Drag {
    DRAG_NONE,
    DRAG_ORBIT,
    DRAG_PAN,
    DRAG_ZOOM,
    DRAG_LOOK,
    DRAG_SECTION,
    DRAG_SLIDER,
    DRAG_LIGHT,
    DRAG_TIME
} Drag;

typedef struct Mouse {
    Drag drag;
    double drag_length;
    Double3 orbit_axis;
    Spot clicked_at;
    double clicked_when; /* 0 once the click has been used */
} Mouse;

enum { MENU_OF_TOPICS = -1 };

typedef struct Menu {
    bool is_open;
    int topic; /* its heading's place among the keys, or the above */
    Spot corner;
} Menu;

typedef struct Picture {
    Image shown, spare;
    bool is_rough;   /* it gave something up, */
    double rests_at; /* and the exact one may begin then */
    double seconds;  /* that it took */
    Governor governor;
} Picture;

typedef struct Viewer {
    Stage stage;
    Browser browser;
    Picture picture;
    Mouse mouse;
    bool is_closed, is_full_screen, spinning, shows_hint, hides_toolbar;
    Menu menu;
    Names dropped; /* since the last update */
    bool drop_joins;

    List list;
    int help_scroll; /* the first row of the help that shows */
    Tool tool;
    Facts facts;
    LightHandles light_handles;
    Opener opener;
    PartsList parts;
    Playback playback;
    Replay replay;
    Ruler ruler;
} Viewer;

static inline bool viewer_runs_by_itself(const Viewer *viewer)
{
    return viewer->spinning || viewer->playback.is_playing || viewer->replay.is_running;
}

/* Each switches to that one, or off if it is on. */
void viewer_toggle_tool(Viewer *viewer, Tool tool);
void viewer_toggle_list(Viewer *viewer, List list);
void viewer_open_menu(Viewer *viewer, int topic, Spot corner);
void viewer_close_menu(Viewer *viewer);

/* The first row that shows of the list that is open. */
int *viewer_first_row(Viewer *viewer);
void viewer_scroll(Viewer *viewer, int rows);
/* After the document's options for colour have changed. */
void viewer_repaint(Viewer *viewer);

/* Does what the user has chosen in the list of files. */
void viewer_follow_opener(Viewer *viewer, OpenerOutcome outcome);
