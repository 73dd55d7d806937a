#include "app/redraw.h"

#include "app/overlays.h"
#include "base/clock.h"

/* Longer than the gaps between the events of a drag, and shorter than anyone notices. */
static const double REST_SECONDS = 0.06;
/* A change whose smooth picture takes less than this skips the rough one, and so does not flicker. */
static const double UNNOTICED_SECONDS = 0.03;
static const double INPUT_CHECK_SECONDS = 0.002;

typedef struct Interruption {
    const Viewer *viewer;
    double next_check;
    bool happened;
} Interruption;

static bool no_input_waits(void *context, double done)
{
    (void)done;
    Interruption *interruption = context;
    if (clock_seconds() < interruption->next_check)
        return true;
    interruption->next_check = clock_seconds() + INPUT_CHECK_SECONDS;
    SDL_PumpEvents();
    Uint32 first_of_mouse = interruption->viewer->drag == DRAG_NONE ? SDL_MOUSEBUTTONDOWN : SDL_MOUSEMOTION;
    interruption->happened = SDL_HasEvents(SDL_QUIT, SDL_KEYDOWN) ||
                             SDL_HasEvents(first_of_mouse, SDL_MOUSEWHEEL) ||
                             SDL_HasEvents(SDL_DROPFILE, SDL_DROPFILE) || SDL_HasEvent(SDL_USEREVENT);
    return !interruption->happened;
}

/* Into the spare image, which becomes the picture only if it was finished. */
static bool draw_picture(Viewer *viewer, int samples, Progress progress)
{
    Shot shot = viewer->shot;
    shot.settings.samples = samples;
    shot.settings.no_background = false;
    Error error;
    double start = clock_seconds();
    if (!image_resize(&viewer->spare, viewer->window.width, viewer->window.height, &error) ||
        !composer_draw(&viewer->composer, viewer->layout, &shot, &viewer->spare, progress))
        return false;
    viewer->frame_seconds = (clock_seconds() - start) / samples;
    Image finished = viewer->spare;
    viewer->spare = viewer->picture;
    viewer->picture = finished;
    viewer->is_rough = samples < viewer->shot.settings.samples;
    viewer_stale(viewer, STALE_OVERLAYS);
    return true;
}

static void update_picture(Viewer *viewer)
{
    int samples = viewer->shot.settings.samples;
    Interruption interruption = {.viewer = viewer};
    bool drawn = true;
    if (viewer->stale >= STALE_PICTURE) {
        bool moving = viewer->stale == STALE_MOVING;
        drawn = draw_picture(viewer,
                             !moving && viewer->frame_seconds * samples < UNNOTICED_SECONDS &&
                                     viewer->shot.settings.renderer == RENDERER_TILED
                                 ? samples
                                 : 1,
                             (Progress){0});
        viewer->rests_at = clock_seconds() + (moving ? REST_SECONDS : 0);
    } else if (viewer->is_rough && !viewer->spinning && viewer->stale == STALE_NOTHING &&
               clock_seconds() >= viewer->rests_at) {
        drawn = draw_picture(viewer, samples, (Progress){.report = no_input_waits, .context = &interruption});
    }
    if (!drawn && !interruption.happened) {
        viewer->is_rough = false;
        viewer_problem(viewer, "out of memory while drawing");
    }
}

void redraw(Viewer *viewer)
{
    if (viewer->document)
        update_picture(viewer);
    Image screen;
    if (viewer->stale != STALE_NOTHING && window_begin(&viewer->window, &viewer->picture, &screen)) {
        if (viewer->picture.width != screen.width || viewer->picture.height != screen.height)
            image_fill(&screen, pixel_pack(viewer->shot.settings.background, 1));
        overlays_draw(viewer, &screen);
        window_present(&viewer->window);
    }
    viewer->stale = STALE_NOTHING;
}
