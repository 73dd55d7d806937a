#include "window/loop.h"

#include "base/clock.h"
#include "base/report.h"
#include "window/events.h"
#include "window/window.h"

static void wake(UNUSED void *context)
{
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static bool input_waits(UNUSED void *context, bool is_dragging)
{
    SDL_PumpEvents();
    return SDL_HasEvents(SDL_QUIT, SDL_KEYDOWN) ||
           SDL_HasEvents(is_dragging ? SDL_MOUSEMOTION : SDL_MOUSEBUTTONDOWN, SDL_MOUSEWHEEL) ||
           SDL_HasEvent(SDL_DROPFILE) || SDL_HasEvent(SDL_USEREVENT);
}

static void set_title(void *window, const char *title)
{
    SDL_SetWindowTitle(((Window *)window)->handle, title);
}

static void set_size(void *window, int width, int height)
{
    SDL_SetWindowSize(((Window *)window)->handle, width, height);
}

static void set_full_screen(void *window, bool on)
{
    SDL_SetWindowFullscreen(((Window *)window)->handle, on ? SDL_WINDOW_FULLSCREEN_DESKTOP : 0);
}

static void log_message(UNUSED void *context, const char *message)
{
    report("%s", message);
}

static Screen screen_of(const Window *window)
{
    return (Screen){window->width, window->height, window->density, NULL};
}

static bool handle(Viewer *viewer, Window *window, const SDL_Event *from, Error *error)
{
    Event event;
    if (event_of_sdl(from, window->density, &event))
        viewer_handle(viewer, &event, clock_seconds());
    if (from->type == SDL_DROPFILE || from->type == SDL_DROPTEXT)
        SDL_free(from->drop.file);
    /* Only while it is needed, since an input method would swallow the keys. */
    if (viewer_takes_text(viewer) != SDL_IsTextInputActive())
        (viewer_takes_text(viewer) ? SDL_StartTextInput : SDL_StopTextInput)();
    if (from->type != SDL_WINDOWEVENT || (from->window.event != SDL_WINDOWEVENT_SIZE_CHANGED &&
                                          from->window.event != SDL_WINDOWEVENT_DISPLAY_CHANGED))
        return true;
    if (!window_measure(window, error))
        return false;
    viewer_resize(viewer, screen_of(window));
    return true;
}

static ViewerEnd run_loop(Viewer *viewer, Window *window, Error *error)
{
    while (viewer_end(viewer, error) == VIEWER_RUNS) {
        Image screen;
        if (viewer_update(viewer, clock_seconds()) && window_begin(window, &screen)) {
            viewer_paint(viewer, &screen);
            window_present(window);
        }
        double sleep = viewer_end(viewer, error) == VIEWER_RUNS
                           ? MAX(viewer_next_update(viewer) - clock_seconds(), 0)
                           : 0;
        /* All that has queued up is handled before the next frame, so a slow frame never builds a backlog. */
        SDL_Event event;
        for (int got = SDL_WaitEventTimeout(&event, sleep == INFINITY ? -1 : (int)ceil(sleep * 1000)); got;
             got = SDL_PollEvent(&event))
            if (!handle(viewer, window, &event, error))
                return VIEWER_FAILED;
    }
    return viewer_end(viewer, error);
}

/* A scene may set the window's size. What is wrong with it is reported when it loads. */
static Resolution first_size(const Command *command)
{
    const char *first = names_get(&command->inputs, 0);
    Options options = {0};
    Error ignored;
    bool is_known = !path_is_special(first) && command_options_for(command, first, NULL, &options, &ignored);
    options_free(&options);
    return is_known ? options.resolution : command->options.resolution;
}

ViewerEnd window_run(const Command *command, Error *error)
{
    if (!display_open(error))
        return VIEWER_NO_DISPLAY;
    Resolution size = first_size(command);
    Window window;
    ViewerEnd end = VIEWER_FAILED;
    if (window_open(&window, size.width, size.height, error)) {
        Host host = {&window, wake, input_waits, set_title, set_size, set_full_screen, log_message};
        Viewer *viewer = viewer_create(command, host, screen_of(&window), clock_seconds());
        if (viewer || FAIL_MEMORY(error))
            end = run_loop(viewer, &window, error);
        viewer_destroy(viewer);
    }
    window_close(&window);
    return end;
}
