#include "app/background.h"

static void *run(void *argument)
{
    Background *background = argument;
    background->work(background->job);
    background->done = true;
    if (background->host.wake)
        background->host.wake(background->host.context);
    return NULL;
}

bool background_start(Background *background)
{
    enum { STACK_SIZE = 8 << 20 };
    background->done = false;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    bool started = pthread_create(&background->thread, &attributes, run, background) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void background_join(Background *background)
{
    pthread_join(background->thread, NULL);
}
