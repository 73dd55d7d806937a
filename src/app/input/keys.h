/* The one list of what the user can do, behind the events, the help overlay, --help and the man page. */
#pragma once

#include "app/state.h"

enum { MAX_KEY_CODES = 8, BY_CLICK = -1 };

typedef struct Key Key;
struct Key {
    const char *name, *help;       /* a topic's heading has only the first */
    uint32_t codes[MAX_KEY_CODES]; /* none for what the mouse does */
    /* `which` is the place of the pressed key among the codes, or BY_CLICK for its row of the help. */
    void (*act)(Viewer *viewer, const Key *key, int which);
    /* If the key works an option, its name. The option's value is then the key's state. */
    const char *option;
    /* Else, if the key has a state, says it. */
    bool (*is_on)(const Viewer *viewer);
    bool works_without_model, repeats;
    const char *each; /* "a|b": if a menu has a row for each `which`, their words */
};

extern const Key KEYS[];
extern const size_t KEY_COUNT;

/* NULL if no key has this code. */
const Key *key_for(uint32_t code, int *which);
void keys_handle(Viewer *viewer, const Event *event);
void key_click(Viewer *viewer, const Key *key, int which);

/* Such as "Ctrl+O"; empty for 0. */
Path key_code_name(uint32_t code);

/* For a key with a row for each choice: how many at most, and whether that one is in force. */
int key_choice_count(const Viewer *viewer, const Key *key);
bool key_choice_is_on(const Viewer *viewer, const Key *key, int which);
/* Empty for a key that has none. */
Path key_state(const Viewer *viewer, const Key *key);
