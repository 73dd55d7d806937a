/* Keeps pictures off the user's files: any model, material or scene, and all that the run's inputs name. */
#pragma once

#include "document/document.h"

/* Starts zeroed, but for the command. Both sets hold identities, so links and spellings do not matter. */
typedef struct Guard {
    const Command *command;
    Names inputs, named;
    bool has_surveyed;
} Guard;

/* For each document that was read, even in part: a stream cannot be surveyed. */
void guard_note(Guard *guard, const Document *document);

/* Whether the document's picture may go to `path`. The first path that exists sets off a survey of the other
 * inputs, which reads only the names in them. */
bool guard_allows(Guard *guard, const Document *document, const char *path, bool carries_scene, Pool *pool,
                  Error *error);

void guard_free(Guard *guard);
