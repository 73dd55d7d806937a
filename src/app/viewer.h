/* The interactive viewer, apart from any screen. A front end gives it events and the time, and shows what it
 * draws. All calls come from one thread. */
#pragma once

#include "compose/text_grid.h"
#include "options/command.h"

/* A key is its letter in lower case, its other character, or one of these; and perhaps a modifier. */
enum {
    KEY_TAB = '\t',
    KEY_ENTER = '\r',
    KEY_ESCAPE = 27,
    KEY_BACKSPACE = 127,
    KEY_LEFT = 0x110000,
    KEY_RIGHT,
    KEY_UP,
    KEY_DOWN,
    KEY_PAGE_UP,
    KEY_PAGE_DOWN,
    KEY_F1,
    KEY_F11,
    KEY_F12,
    WITH_SHIFT = 1 << 24,
    WITH_CTRL = 1 << 25,
};

typedef enum EventKind {
    EVENT_KEY,
    EVENT_TEXT, /* what a key typed, while viewer_takes_text() */
    EVENT_PRESS,
    EVENT_RELEASE,
    EVENT_MOVE,
    EVENT_WHEEL,
    EVENT_DROP,
    EVENT_EXPOSE,
    EVENT_QUIT,
} EventKind;

typedef enum Button { BUTTON_LEFT, BUTTON_MIDDLE, BUTTON_RIGHT } Button;

typedef struct Event {
    EventKind kind;
    uint32_t key; /* for the mouse, only the modifiers */
    bool repeats;
    Button button;
    Spot at;          /* the pointer, in pixels */
    double turns;     /* of the wheel, away from the user */
    const char *text; /* typed, or a dropped file's path */
} Event;

typedef struct Screen {
    int width, height; /* in pixels */
    double density;    /* over 1 on HiDPI screens */
    TextGrid *grid;    /* if text must go into cells; else NULL */
} Screen;

/* What a front end does for the viewer. Any may be NULL. */
typedef struct Host {
    void *context;
    void (*wake)(void *context);                          /* from any thread: viewer_update() is due */
    bool (*input_waits)(void *context, bool is_dragging); /* so that a slow frame should be given up */
    void (*set_title)(void *context, const char *title);
    void (*set_size)(void *context, int width, int height);
    void (*set_full_screen)(void *context, bool on);
    void (*log)(void *context, const char *message);
} Host;

typedef struct Viewer Viewer;

typedef enum ViewerEnd { VIEWER_RUNS, VIEWER_CLOSED, VIEWER_FAILED, VIEWER_NO_DISPLAY } ViewerEnd;

/* Starts to load the command's first input. `command` must outlive it. NULL when memory runs out. */
Viewer *viewer_create(const Command *command, Host host, Screen screen, double now);
void viewer_destroy(Viewer *viewer);
/* The workers that draw. A front end may use them between its calls. */
Pool *viewer_pool(const Viewer *viewer);
/* Sets the error for VIEWER_FAILED. */
ViewerEnd viewer_end(const Viewer *viewer, Error *error);

/* `now` is in seconds, on any clock that never goes back. */
void viewer_handle(Viewer *viewer, const Event *event, double now);
void viewer_resize(Viewer *viewer, Screen screen);
bool viewer_takes_text(const Viewer *viewer);
/* Does what the time and the background work call for, and brings the picture up to date. Says whether the
 * screen needs painting. */
bool viewer_update(Viewer *viewer, double now);
/* Picture and overlays, into an image of the screen's size. */
void viewer_paint(Viewer *viewer, const Image *image);
/* Whether more changes are likely at once. */
bool viewer_is_moving(const Viewer *viewer);
/* When viewer_update() is next due if no event comes. Never, in a still view. */
double viewer_next_update(const Viewer *viewer);
