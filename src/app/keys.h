/* The one list of what the user can do in the window, behind the event loop, the help overlay, --help and the
 * man page. */
#pragma once

#include "app/state.h"

enum { MAX_KEY_CODES = 8 };

typedef struct Key Key;

struct Key {
    const char *name, *help;
    SDL_Keycode codes[MAX_KEY_CODES]; /* none for what the mouse does */
    /* `which` is the place of the pressed key among the codes. */
    void (*act)(Viewer *viewer, const Key *key, int which);
    /* If the key works an option, its name. The option's value is then the key's state. */
    const char *option;
    /* Else, if the key has a state, says it. */
    const char *(*state)(const Viewer *viewer);
    bool works_without_model, repeats;
};

extern const Key KEYS[];
extern const size_t KEY_COUNT;

void keys_handle(Viewer *viewer, const SDL_KeyboardEvent *event);

/* Empty for a key that has none. */
Path key_state(const Viewer *viewer, const Key *key);
