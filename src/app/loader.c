#include "app/loader.h"

#include <SDL.h>
#include <pthread.h>
#include <stdatomic.h>

enum { STACK_SIZE = 8 << 20 };

struct Loader {
    pthread_t thread;
    const Command *command;
    int threads;
    Document *document;
    bool opened;
    Error error;
    atomic_int thousandths;
    atomic_bool cancelled, done;
};

static bool note_progress(void *context, double done)
{
    Loader *loader = context;
    loader->thousandths = (int)(done * 1000);
    return !loader->cancelled;
}

static void *load(void *argument)
{
    Loader *loader = argument;
    /* The viewer's own pool is busy drawing the last model. */
    Pool *pool = pool_create(loader->threads);
    loader->opened = (pool || FAIL_MEMORY(&loader->error)) &&
                     document_open(loader->document, loader->command, pool, (Progress){note_progress, loader},
                                   &loader->error);
    pool_destroy(pool);
    loader->done = true;
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
    return NULL;
}

Loader *loader_start(const Command *command, const char *input, int threads)
{
    Loader *loader = memory_new(1, sizeof *loader);
    if (!loader)
        return NULL;
    loader->command = command;
    loader->threads = threads;
    loader->document = document_create(input);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    bool started = loader->document && pthread_create(&loader->thread, &attributes, load, loader) == 0;
    pthread_attr_destroy(&attributes);
    if (started)
        return loader;
    document_destroy(loader->document);
    free(loader);
    return NULL;
}

double loader_progress(const Loader *loader)
{
    return loader->thousandths / 1000.0;
}

bool loader_is_done(const Loader *loader)
{
    return loader->done;
}

void loader_cancel(Loader *loader)
{
    loader->cancelled = true;
}

Document *loader_finish(Loader *loader, bool *opened, Error *error)
{
    pthread_join(loader->thread, NULL);
    Document *document = loader->document;
    *opened = loader->opened;
    *error = loader->error;
    free(loader);
    return document;
}
