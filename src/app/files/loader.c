#include "app/files/loader.h"

#include "app/background.h"

struct Loader {
    Background background;
    const Command *command;
    int threads;
    Document *document;
    bool opened;
    Error error;
    atomic_int thousandths;
    atomic_bool cancelled;
};

static bool note_progress(void *context, double done)
{
    Loader *loader = context;
    loader->thousandths = (int)(done * 1000);
    return !loader->cancelled;
}

static void load(void *job)
{
    Loader *loader = job;
    /* The viewer's own pool is busy drawing the last model. */
    Pool *pool = pool_create(loader->threads);
    loader->opened = (pool || FAIL_MEMORY(&loader->error)) &&
                     document_open(loader->document, loader->command, pool, (Progress){note_progress, loader},
                                   &loader->error);
    pool_destroy(pool);
}

Loader *loader_start(const Command *command, Document *document, int threads, Host host)
{
    Loader *loader = document ? memory_new(1, sizeof *loader) : NULL;
    if (loader)
        *loader = (Loader){{load, loader, host}, command, threads, document};
    if (loader && background_start(&loader->background))
        return loader;
    document_destroy(document);
    free(loader);
    return NULL;
}

double loader_progress(const Loader *loader)
{
    return loader->thousandths / 1000.0;
}

bool loader_is_done(const Loader *loader)
{
    return loader->background.done;
}

void loader_cancel(Loader *loader)
{
    loader->cancelled = true;
}

Document *loader_finish(Loader *loader, bool *opened, Error *error)
{
    assert(loader_is_done(loader)); /* or the screen would freeze here */
    background_join(&loader->background);
    Document *document = loader->document;
    *opened = loader->opened;
    *error = loader->error;
    free(loader);
    return document;
}
