#include "app/viewer.h"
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
    viewer->browser.command = command;
    viewer->stage.host = host;
    viewer->stage.now = viewer->stage.moved_until = now;
    viewer->stage.shot.settings = command->options.settings;
    viewer->stage.layout.sheet = SHEET_NONE;
    viewer->shows_hint = true;
    viewer->stage.stale = STALE_OVERLAYS;
    viewer->stage.screen = screen;
    if (!composer_open(&viewer->stage.composer, &command->options, &(Error){""})) {
        viewer_destroy(viewer);
        return NULL;
    }
    viewer->stage.mouse = (Spot){-1, -1};
    browse_start(&viewer->browser, &command->inputs);
    for (size_t i = 0; i < names_count(&command->companions); i++)
        names_append(&viewer->browser.companions, names_get(&command->companions, i));
    return viewer;
}

void viewer_destroy(Viewer *viewer)
{
    if (!viewer)
        return;
    replay_stop(&viewer->replay);
    facts_forget(&viewer->facts);
    browse_end(&viewer->browser);
    document_destroy(viewer->stage.document);
    opener_close(&viewer->opener);
    parts_list_free(&viewer->parts);
    ruler_free(&viewer->ruler);
    names_free(&viewer->dropped);
    image_free(&viewer->picture.shown);
    image_free(&viewer->picture.spare);
    composer_close(&viewer->stage.composer);
    free(viewer);
}

ViewerEnd viewer_end(const Viewer *viewer, Error *error)
{
    if (!viewer->browser.has_failed)
        return viewer->is_closed ? VIEWER_CLOSED : VIEWER_RUNS;
    *error = viewer->browser.error;
    return VIEWER_FAILED;
}

void viewer_handle(Viewer *viewer, const Event *event, double now)
{
    viewer->stage.now = now;
    if (viewer->shows_hint &&
        (event->kind == EVENT_KEY || event->kind == EVENT_PRESS || event->kind == EVENT_WHEEL)) {
        viewer->shows_hint = false;
        stage_stale(&viewer->stage, STALE_OVERLAYS);
    }
    switch (event->kind) {
    case EVENT_QUIT:
        viewer->is_closed = true;
        break;
    case EVENT_EXPOSE:
        stage_stale(&viewer->stage, STALE_OVERLAYS);
        break;
    case EVENT_DROP:
        names_append(&viewer->dropped, event->text);
        viewer->drop_joins = event->key & WITH_SHIFT || names_count(&viewer->dropped) > 1;
        break;
    case EVENT_TEXT:
    case EVENT_KEY:
        if (viewer->list == LIST_FILES && !viewer->menu.is_open &&
            (event->kind == EVENT_TEXT || event->key != (WITH_CTRL | 'q')))
            viewer_follow_opener(viewer, opener_handle(&viewer->opener, &viewer->stage, event));
        else if (event->kind == EVENT_KEY)
            keys_handle(viewer, event);
        break;
    default:
        mouse_handle(viewer, event);
    }
}

void viewer_resize(Viewer *viewer, Screen screen)
{
    viewer->stage.screen = screen;
    if (viewer->stage.camera_is_first)
        stage_reset_camera(&viewer->stage);
    stage_stale(&viewer->stage, STALE_MOVING);
}

bool viewer_takes_text(const Viewer *viewer)
{
    return viewer->list == LIST_FILES;
}

bool viewer_is_moving(const Viewer *viewer)
{
    return viewer_runs_by_itself(viewer) || viewer->stage.now < viewer->picture.rests_at;
}

static void advance_time(Viewer *viewer)
{
    double seconds = viewer->stage.now - viewer->stage.moved_until;
    if (viewer_runs_by_itself(viewer) && seconds < FRAME_SECONDS)
        return;
    viewer->stage.moved_until = viewer->stage.now;
    if (viewer->spinning && viewer->mouse.drag == DRAG_NONE)
        camera_turn(stage_move_camera(&viewer->stage), axis_direction(viewer->stage.shot.settings.up),
                    -SPIN_DEGREES_A_SECOND * seconds);
    if (viewer->playback.is_playing && viewer->mouse.drag != DRAG_TIME)
        playback_advance(&viewer->playback, &viewer->stage, seconds);
    if (viewer->replay.is_running)
        replay_advance(&viewer->replay, &viewer->stage, seconds);
}

/* The tools let go of the old model before it is freed. */
static void change_model(Viewer *viewer, Document *document)
{
    facts_forget(&viewer->facts);
    replay_stop(&viewer->replay);
    browse_adopt(&viewer->browser, &viewer->stage, document);
    parts_list_fill(&viewer->parts, &viewer->stage);
    viewer->playback.is_playing &= document->scene.pose.animation >= 0;
    if (viewer->browser.opening == OPENING_NEW)
        ruler_clear(&viewer->ruler);
    viewer->mouse.drag = viewer->mouse.drag > DRAG_ZOOM ? DRAG_NONE : viewer->mouse.drag;
    redraw_start(viewer);
}

bool viewer_update(Viewer *viewer, double now)
{
    viewer->stage.now = now;
    for (size_t i = 0; i < names_count(&viewer->dropped); i++)
        (viewer->drop_joins ? browse_join : browse_open)(&viewer->browser, &viewer->stage,
                                                         names_get(&viewer->dropped, i));
    names_free(&viewer->dropped);
    Document *loaded = browse_take_loaded(&viewer->browser, &viewer->stage);
    if (loaded)
        change_model(viewer, loaded);
    browse_update(&viewer->browser, &viewer->stage);
    advance_time(viewer);
    facts_update(&viewer->facts, &viewer->stage, viewer->playback.is_playing);
    if (viewer->stage.notice.text[0] && now >= viewer->stage.notice.until)
        stage_notice(&viewer->stage, "%s", "");
    if (shows_progress(viewer))
        stage_stale(&viewer->stage, STALE_OVERLAYS);
    if (viewer->stage.document && !viewer->is_closed)
        redraw(viewer);
    bool is_due = viewer->stage.stale != STALE_NOTHING;
    viewer->stage.stale = STALE_NOTHING;
    return is_due;
}

void viewer_paint(Viewer *viewer, const Image *image)
{
    const Image *picture = viewer->tool == TOOL_REPLAY ? &viewer->replay.shown : &viewer->picture.shown;
    if (picture->width == image->width && picture->height == image->height)
        image_copy(image, picture);
    else
        image_fill(image, pixel_pack(viewer->stage.shot.settings.background, 1));
    TextGrid *grid = viewer->stage.screen.grid;
    viewer->stage.composer.font.grid = grid && text_grid_cover(grid, image) ? grid : NULL;
    overlays_draw(viewer, image);
    viewer->stage.composer.font.grid = NULL;
}

double viewer_next_update(const Viewer *viewer)
{
    double next = viewer->stage.notice.text[0] ? viewer->stage.notice.until : INFINITY;
    if (viewer_runs_by_itself(viewer))
        next = MIN(next, viewer->stage.moved_until + FRAME_SECONDS);
    else if (viewer->picture.is_rough || viewer->stage.now < viewer->picture.rests_at)
        next = MIN(next, viewer->picture.rests_at);
    if (viewer->browser.loader)
        next = MIN(next, viewer->stage.now + PROGRESS_SECONDS);
    else if (viewer->browser.command->options.watch)
        next = MIN(next, viewer->browser.watch.next_look);
    return next;
}

Pool *viewer_pool(const Viewer *viewer)
{
    return viewer->stage.composer.pool;
}
