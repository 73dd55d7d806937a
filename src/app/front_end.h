/* What passes between the viewer and a front end, which is the window or the terminal. */
#pragma once

#include "compose/text_grid.h"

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

typedef enum ViewerEnd { VIEWER_RUNS, VIEWER_CLOSED, VIEWER_FAILED, VIEWER_NO_DISPLAY } ViewerEnd;
