#include "app/files/browse.h"
#include "app/input/keys.h"
#include "app/input/mouse.h"
#include "app/redraw.h"
#include "app/ui/overlays.h"

static const double SPIN_DEGREES_A_SECOND = 40;
static const double FRAME_SECONDS = 1.0 / 62;
static const double PROGRESS_SECONDS = 0.05;

Viewer *viewer_create(const Command *command, Host host, Screen screen, double now)
{
    Viewer *viewer = memory_new(1, sizeof *viewer);
    if (!viewer)
        return NULL;
    viewer->command = command;
    viewer->host = host;
    viewer->now = viewer->moved_until = now;
    viewer->shot.settings = command->options.settings;
    viewer->layout.sheet = SHEET_NONE;
    viewer->shows_hint = true;
    viewer->stale = STALE_OVERLAYS;
    viewer->screen = screen;
    if (!composer_open(&viewer->composer, &command->options, &viewer->error)) {
        viewer_destroy(viewer);
        return NULL;
    }
    browse_start(viewer, &command->inputs);
    return viewer;
}

void viewer_destroy(Viewer *viewer)
{
    if (!viewer)
        return;
    replay_stop(&viewer->replay);
    facts_forget(&viewer->facts);
    browse_end(viewer);
    opener_close(&viewer->opener);
    ARRAY_FREE(viewer->parts.nodes);
    image_free(&viewer->picture.shown);
    image_free(&viewer->picture.spare);
    composer_close(&viewer->composer);
    free(viewer);
}

ViewerEnd viewer_end(const Viewer *viewer, Error *error)
{
    if (viewer->end == VIEWER_FAILED)
        *error = viewer->error;
    return viewer->end;
}

void viewer_handle(Viewer *viewer, const Event *event, double now)
{
    viewer->now = now;
    if (viewer->shows_hint &&
        (event->kind == EVENT_KEY || event->kind == EVENT_PRESS || event->kind == EVENT_WHEEL)) {
        viewer->shows_hint = false;
        viewer_stale(viewer, STALE_OVERLAYS);
    }
    switch (event->kind) {
    case EVENT_QUIT:
        viewer->end = VIEWER_CLOSED;
        break;
    case EVENT_EXPOSE:
        viewer_stale(viewer, STALE_OVERLAYS);
        break;
    case EVENT_DROP:
        browse_open(viewer, event->text);
        break;
    case EVENT_TEXT:
    case EVENT_KEY:
        if (viewer->list == LIST_FILES && (event->kind == EVENT_TEXT || event->key != (WITH_CTRL | 'q')))
            opener_handle(viewer, event);
        else if (event->kind == EVENT_KEY)
            keys_handle(viewer, event);
        break;
    default:
        mouse_handle(viewer, event);
    }
}

void viewer_resize(Viewer *viewer, Screen screen)
{
    viewer->screen = screen;
    if (viewer->camera_is_first)
        viewer_reset_camera(viewer);
    viewer_stale(viewer, STALE_MOVING);
}

bool viewer_takes_text(const Viewer *viewer)
{
    return viewer->list == LIST_FILES;
}

static bool runs_by_itself(const Viewer *viewer)
{
    return viewer->spinning || viewer->playing || viewer->replay.is_running;
}

bool viewer_is_moving(const Viewer *viewer)
{
    return runs_by_itself(viewer) || viewer->now < viewer->picture.rests_at;
}

static void advance_time(Viewer *viewer)
{
    double seconds = viewer->now - viewer->moved_until;
    if (runs_by_itself(viewer) && seconds < FRAME_SECONDS)
        return;
    viewer->moved_until = viewer->now;
    if (viewer->spinning && viewer->mouse.drag == DRAG_NONE)
        camera_turn(viewer_move_camera(viewer), axis_direction(viewer->shot.settings.up),
                    -SPIN_DEGREES_A_SECOND * seconds);
    if (viewer->playing && viewer->mouse.drag != DRAG_TIME)
        playback_advance(viewer, seconds);
    if (viewer->replay.is_running)
        replay_advance(viewer, seconds);
}

bool viewer_update(Viewer *viewer, double now)
{
    viewer->now = now;
    browse_update(viewer);
    advance_time(viewer);
    facts_update(viewer);
    if (viewer->notice.text[0] && now >= viewer->notice.until)
        viewer_notice(viewer, "%s", "");
    if (shows_progress(viewer))
        viewer_stale(viewer, STALE_OVERLAYS);
    if (viewer->document && viewer->end == VIEWER_RUNS)
        redraw(viewer);
    bool is_due = viewer->stale != STALE_NOTHING;
    viewer->stale = STALE_NOTHING;
    return is_due;
}

void viewer_paint(Viewer *viewer, const Image *image)
{
    const Image *picture = viewer->tool == TOOL_REPLAY ? &viewer->replay.shown : &viewer->picture.shown;
    if (picture->width == image->width && picture->height == image->height)
        image_copy(image, picture);
    else
        image_fill(image, pixel_pack(viewer->shot.settings.background, 1));
    TextGrid *grid = viewer->screen.grid;
    viewer->composer.font.grid = grid && text_grid_cover(grid, image) ? grid : NULL;
    overlays_draw(viewer, image);
    viewer->composer.font.grid = NULL;
}

double viewer_next_update(const Viewer *viewer)
{
    double next = viewer->notice.text[0] ? viewer->notice.until : INFINITY;
    if (runs_by_itself(viewer))
        next = MIN(next, viewer->moved_until + FRAME_SECONDS);
    else if (viewer->picture.is_rough || viewer->now < viewer->picture.rests_at)
        next = MIN(next, viewer->picture.rests_at);
    if (viewer->browser.loader)
        next = MIN(next, viewer->now + PROGRESS_SECONDS);
    else if (viewer->command->options.watch)
        next = MIN(next, viewer->browser.watch.next_look);
    return next;
}

Pool *viewer_pool(const Viewer *viewer)
{
    return viewer->composer.pool;
}
