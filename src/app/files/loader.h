/* Opening a document in the background. */
#pragma once

#include "app/front_end.h"
#include "document/document.h"

typedef struct Loader Loader;

/* Takes over a document that is yet to be opened, or NULL. `command` must outlive the loader. NULL if memory
 * or threads run out. */
Loader *loader_start(const Command *command, Document *document, int threads, Host host);

/* From 0 to 1. */
double loader_progress(const Loader *loader);
bool loader_is_done(const Loader *loader);
/* Asks it to give up soon. */
void loader_cancel(Loader *loader);

/* Frees a loader that is done, and hands over its document. That is whole only if `*opened`. */
Document *loader_finish(Loader *loader, bool *opened, Error *error);
