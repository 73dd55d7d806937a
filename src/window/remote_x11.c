/* SDL tries to share memory with the X server, and falls back to sending pixels if the answer is BadAccess.
 * But to a remote client the server answers BadRequest, which SDL passes on as fatal. This turns one into the
 * other. */
#include "window/remote_x11.h"

#include <SDL.h>
#include <SDL_syswm.h>

#ifdef SDL_VIDEO_DRIVER_X11

enum { SHM_ATTACH = 1, FIRST_EXTENSION = 128 };

/* Xlib's handlers have no context of their own. */
static XErrorHandler (*set_handler)(XErrorHandler);
static XErrorHandler fatal_handler;

static int translate_error(Display *display, XErrorEvent *event)
{
    /* While it tries, SDL has a handler of its own in front of this one. */
    XErrorHandler front = set_handler(NULL);
    set_handler(front);
    if (front == translate_error || event->error_code != BadRequest ||
        event->request_code < FIRST_EXTENSION || event->minor_code != SHM_ATTACH)
        return fatal_handler(display, event);
    XErrorEvent refusal = *event;
    refusal.error_code = BadAccess;
    return front(display, &refusal);
}

void allow_remote_x11(void)
{
    /* SDL has loaded it already, and keeps it loaded. */
    void *library = SDL_LoadObject("libX11.so.6");
    if (!library)
        return;
    set_handler = (XErrorHandler(*)(XErrorHandler))SDL_LoadFunction(library, "XSetErrorHandler");
    if (set_handler)
        fatal_handler = set_handler(translate_error);
    SDL_UnloadObject(library);
}

#else

void allow_remote_x11(void)
{
}

#endif
