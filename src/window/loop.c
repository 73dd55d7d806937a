#include "window/loop.h"

#include "app/browse.h"
#include "app/keys.h"
#include "app/mouse.h"
#include "app/overlays.h"
#include "app/redraw.h"
#include "base/clock.h"

#include <errno.h>
#include <unistd.h>

static const double SPIN_DEGREES_A_SECOND = 40;
static const double SPIN_FRAME_SECONDS = 1.0 / 62;
static const double PROGRESS_SECONDS = 0.05;

static void handle_window_event(Viewer *viewer, const SDL_WindowEvent *event)
{
    if (event->event == SDL_WINDOWEVENT_EXPOSED)
        viewer_stale(viewer, STALE_OVERLAYS);
    if (event->event != SDL_WINDOWEVENT_SIZE_CHANGED && event->event != SDL_WINDOWEVENT_DISPLAY_CHANGED)
        return;
    if (!window_measure(&viewer->window, &viewer->error))
        viewer->quits = viewer->failed = true;
    if (viewer->camera_is_first)
        viewer_reset_camera(viewer);
    viewer_stale(viewer, STALE_MOVING);
}

static void handle_event(Viewer *viewer, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_QUIT:
        viewer->quits = true;
        break;
    case SDL_WINDOWEVENT:
        handle_window_event(viewer, &event->window);
        break;
    case SDL_KEYDOWN:
        keys_handle(viewer, &event->key);
        break;
    case SDL_DROPFILE:
    case SDL_DROPTEXT:
        if (event->type == SDL_DROPFILE)
            browse_drop(viewer, event->drop.file);
        SDL_free(event->drop.file);
        break;
    default:
        mouse_handle(viewer, event);
    }
}

/* What happens by the clock. */
static void advance_time(Viewer *viewer)
{
    double now = clock_seconds();
    if (viewer->spinning && now >= viewer->spun_until + SPIN_FRAME_SECONDS) {
        if (viewer->drag == DRAG_NONE)
            camera_turn(viewer_move_camera(viewer), axis_direction(viewer->shot.settings.up),
                        -SPIN_DEGREES_A_SECOND * (now - viewer->spun_until));
        viewer->spun_until = now;
    }
    if (viewer->notice.text[0] && now >= viewer->notice.until)
        viewer_notice(viewer, "%s", "");
    if (shows_progress(viewer, now))
        viewer_stale(viewer, STALE_OVERLAYS);
}

/* How long the loop may sleep if no event comes; -1 for ever, as in a still view. */
static int milliseconds_to_sleep(const Viewer *viewer)
{
    double now = clock_seconds();
    double wake = viewer->notice.text[0] ? viewer->notice.until : INFINITY;
    if (viewer->spinning)
        wake = MIN(wake, viewer->spun_until + SPIN_FRAME_SECONDS);
    else if (viewer->is_rough)
        wake = MIN(wake, viewer->rests_at);
    if (viewer->loader)
        wake = MIN(wake, now + PROGRESS_SECONDS);
    else if (viewer->command->options.watch)
        wake = MIN(wake, viewer->watch.next_look);
    return wake == INFINITY ? -1 : (int)ceil(MAX(wake - now, 0) * 1000);
}

static void run_loop(Viewer *viewer)
{
    for (browse_update(viewer); !viewer->quits; browse_update(viewer)) {
        advance_time(viewer);
        redraw(viewer);
        /* All that has queued up is handled before the next frame, so a slow frame never builds a backlog. */
        SDL_Event event;
        for (int got = SDL_WaitEventTimeout(&event, milliseconds_to_sleep(viewer)); got;
             got = SDL_PollEvent(&event))
            handle_event(viewer, &event);
    }
}

ViewerEnd viewer_run(const Command *command, Error *error)
{
    /* A mistyped name gets its message without a window flashing up. */
    const char *first = names_get(&command->inputs, 0);
    if (names_count(&command->inputs) == 1 && strcmp(first, "-") != 0 && !command->options.watch &&
        access(first, R_OK) != 0) {
        error_set(error, "%s: %s", first, strerror(errno));
        return VIEWER_FAILED;
    }
    if (!display_open(error))
        return VIEWER_NO_DISPLAY;
    /* A scene may set the window's size. What is wrong with it is reported when it loads. */
    Options options;
    if (path_is_special(first) || !command_options_for(command, first, NULL, &options, error))
        options = command->options;
    Viewer viewer = {.command = command,
                     .shot.settings = options.settings,
                     .layout.sheet = SHEET_NONE,
                     .stale = STALE_OVERLAYS};
    viewer.failed =
        !window_open(&viewer.window, options.resolution.width, options.resolution.height, &viewer.error) ||
        !composer_open(&viewer.composer, &options, &viewer.error);
    if (!viewer.failed) {
        browse_start(&viewer, &command->inputs);
        run_loop(&viewer);
    }
    browse_end(&viewer);
    image_free(&viewer.picture);
    image_free(&viewer.spare);
    composer_close(&viewer.composer);
    window_close(&viewer.window);
    *error = viewer.error;
    return viewer.failed ? VIEWER_FAILED : VIEWER_CLOSED;
}
