/* Work on a thread of its own, so that the screen stays alive. The host is woken at its end. */
#pragma once

#include "app/front_end.h"

#include <pthread.h>

typedef struct Background {
    void (*work)(void *job);
    void *job;
    Host host;
    pthread_t thread;
    atomic_bool done;
} Background;

/* With the first three members set. It must not move until it is joined. False if there is no thread to be
 * had. */
bool background_start(Background *background);
/* Waits for the end. */
void background_join(Background *background);
