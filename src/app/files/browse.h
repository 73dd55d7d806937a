/* Which model is open: stepping through files, reloading, and taking over what the loader has opened. */
#pragma once

#include "app/files/loader.h"
#include "app/files/watch.h"
#include "app/stage.h"

typedef enum Opening {
    OPENING_NEW,
    OPENING_JOINED,  /* the same with more models: the camera takes them all in */
    OPENING_AGAIN,   /* the camera stays */
    OPENING_CHANGED, /* likewise, and the file may be half written */
} Opening;

/* Starts zeroed but for the command, which must outlive it. */
typedef struct Browser {
    const Command *command;
    Names playlist;
    size_t place;
    Names companions; /* of the model at that place, in one scene with it */
    Path variant;     /* that the user has stepped to, or empty */
    Loader *loader;
    Opening opening;
    bool load_is_due; /* of the playlist's `place`, once any loader has ended */
    double load_started;
    Watch watch;
    bool has_failed; /* the only input could not be opened, */
    Error error;     /* for this reason */
} Browser;

/* Makes the inputs the playlist; a single file brings the others of its folder. */
void browse_start(Browser *browser, const Names *inputs);
/* A file or a folder. */
void browse_open(Browser *browser, Stage *stage, const char *path);
/* Likewise, but into the scene that is open, unless that is only the bundled model. */
void browse_join(Browser *browser, Stage *stage, const char *path);

void browse_next_variant(Browser *browser, Stage *stage);

void browse_step(Browser *browser, Stage *stage, int step);
void browse_reload(Browser *browser, Stage *stage, Opening opening);

/* The input that is open, or on its way. */
const char *browse_input(const Browser *browser);

/* The document that has just been loaded, if there is one. The caller passes it on to browse_adopt(). */
Document *browse_take_loaded(Browser *browser, Stage *stage);
/* Puts it on the stage, and frees the one that was there. */
void browse_adopt(Browser *browser, Stage *stage, Document *document);
/* Starts a load, if one is due. */
void browse_update(Browser *browser, Stage *stage);
void browse_end(Browser *browser);
