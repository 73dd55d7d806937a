#include "app/redraw.h"

#include "base/clock.h"

/* Longer than the gaps between the events of a drag, and shorter than anyone notices. */
static const double REST_SECONDS = 0.08;
/* A change whose full picture takes less than this skips the rough one, and so does not flicker. */
static const double UNNOTICED_SECONDS = 0.05;
static const double USUAL_FRAME_MILLISECONDS = 33;
static const double INPUT_CHECK_SECONDS = 0.002;

typedef struct Interruption {
    const Viewer *viewer;
    double next_check;
    bool happened;
} Interruption;

static bool no_input_waits(void *context, UNUSED double done)
{
    Interruption *interruption = context;
    const Viewer *viewer = interruption->viewer;
    if (!viewer->stage.host.input_waits || clock_seconds() < interruption->next_check)
        return true;
    interruption->next_check = clock_seconds() + INPUT_CHECK_SECONDS;
    interruption->happened =
        viewer->stage.host.input_waits(viewer->stage.host.context, viewer->mouse.drag != DRAG_NONE);
    return !interruption->happened;
}

/* Into the spare image, which becomes the picture only if it was finished. */
static bool draw_picture(Viewer *viewer, bool is_moving, Progress progress)
{
    Picture *picture = &viewer->picture;
    Shot shot = viewer->stage.shot;
    /* The probe explains the pixels' centres. */
    if (viewer->tool == TOOL_PROBE)
        shot.settings.samples = 1;
    shot.settings.no_background = false;
    Stage *stage = &viewer->stage;
    Economy economy = is_moving ? governor_economy(&picture->governor) : (Economy){0};
    Error error;
    double start = clock_seconds();
    if (!image_resize(&picture->spare, stage->screen.width, stage->screen.height, &error) ||
        !(is_moving
              ? composer_draw_moving(&stage->composer, &picture->governor, stage->layout, &shot,
                                     &picture->spare)
              : composer_draw_panels(&stage->composer, stage->layout, &shot, &picture->spare, progress)))
        return false;
    if (renderer_refused_section(viewer->stage.composer.renderer))
        stage_notice(&viewer->stage, "Not cut: " SECTION_OVER_LIMIT);
    Image finished = picture->spare;
    picture->spare = picture->shown;
    picture->shown = finished;
    picture->seconds = clock_seconds() - start;
    picture->is_rough = (economy.one_sample && shot.settings.samples > 1) || economy.detail > 0 ||
                        (economy.coarse_maps && (shot.settings.ambient_occlusion || shot.settings.shadows));
    stage_stale(&viewer->stage, STALE_OVERLAYS);
    return true;
}

void redraw_start(Viewer *viewer)
{
    const Stage *stage = &viewer->stage;
    double milliseconds = viewer->browser.command->options.frame_time;
    viewer->picture.governor =
        governor_start((milliseconds < 0 ? USUAL_FRAME_MILLISECONDS : milliseconds) / 1000, stage->shot.scene,
                       (double)stage->screen.width * stage->screen.height, pool_size(stage->composer.pool));
    viewer->picture.seconds = INFINITY;
}

void redraw(Viewer *viewer)
{
    Picture *picture = &viewer->picture;
    Interruption interruption = {.viewer = viewer};
    bool drawn = true;
    if (viewer->tool == TOOL_REPLAY) {
        picture->is_rough = viewer->spinning = viewer->playback.is_playing = false;
        drawn = viewer->stage.stale < STALE_PICTURE || replay_restart(&viewer->replay, &viewer->stage);
    } else if (viewer->stage.stale == STALE_MOVING) {
        drawn = draw_picture(viewer, true, (Progress){0});
        picture->rests_at = viewer->stage.now + picture->seconds + REST_SECONDS;
    } else if (viewer->stage.stale == STALE_PICTURE) {
        bool is_quick = picture->seconds < UNNOTICED_SECONDS && !picture->is_rough &&
                        viewer->stage.shot.settings.renderer == RENDERER_TILED;
        drawn = draw_picture(viewer, !is_quick, (Progress){0});
    } else if (picture->is_rough && !viewer_runs_by_itself(viewer) &&
               viewer->stage.now >= picture->rests_at) {
        drawn = draw_picture(viewer, false, (Progress){.report = no_input_waits, .context = &interruption});
    }
    if (!drawn && !interruption.happened) {
        picture->is_rough = false;
        if (viewer->tool == TOOL_REPLAY)
            viewer_toggle_tool(viewer, TOOL_REPLAY);
        stage_problem(&viewer->stage, memory_shortage().text);
    }
}
