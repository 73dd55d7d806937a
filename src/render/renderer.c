#include "render/renderer.h"

#include "render/samples.h"
#include "render/textbook/scanline.h"
#include "render/underlay.h"

/* What needs memory for each pixel is drawn in bands of rows, of so many pixels for each worker. */
enum { BAND_PIXELS = 1 << 20 };

struct Renderer {
    Pool *pool;
    Frame frame;
    Tiled *tiled;
    Scanline scanline;
    Underlay underlay;
    Indices sums;
};

Shot shot_turned(const Shot *shot, int step, int steps, const Image *image)
{
    Shot turned = *shot;
    if (step > 0)
        turned.camera = camera_for_size(&shot->camera, shot->scene, image->width, image->height);
    camera_turn(&turned.camera, axis_direction(shot->settings.up), 360.0 * step / steps);
    return turned;
}

Renderer *renderer_create(Pool *pool, Simd simd)
{
    Renderer *renderer = memory_new(1, sizeof *renderer);
    if (!renderer)
        return NULL;
    renderer->pool = pool;
    renderer->tiled = tiled_create(pool, simd);
    renderer->underlay = (Underlay){pool, renderer->tiled};
    if (renderer->tiled)
        return renderer;
    free(renderer);
    return NULL;
}

void renderer_destroy(Renderer *renderer)
{
    if (!renderer)
        return;
    frame_free(&renderer->frame);
    tiled_destroy(renderer->tiled);
    scanline_free(&renderer->scanline);
    underlay_free(&renderer->underlay);
    free(renderer->sums.items);
    free(renderer);
}

/* One sample of each of the target's pixels. */
static bool draw_pass(Renderer *renderer, const Settings *settings, Target target)
{
    const Frame *frame = &renderer->frame;
    if (underlay_is_needed(frame->scene, settings) &&
        !underlay_draw(&renderer->underlay, frame, settings, &target))
        return false;
    bool is_done = target.is_drawn_on && frame->scene->triangle_count == 0 && !target.triangles;
    return (is_done ||
            (settings->renderer == RENDERER_SCANLINE ? scanline_draw(&renderer->scanline, frame, &target)
                                                     : tiled_draw(renderer->tiled, frame, &target, 1))) &&
           underlay_finish(&renderer->underlay, frame, settings, &target);
}

static bool draw_in_bands(Renderer *renderer, const Settings *settings, const Image *image, Progress progress)
{
    View *view = &renderer->frame.view;
    const View whole = *view;
    int samples = settings->samples;
    /* Eye-dome lighting looks at neighbours, so where bands end must not depend on the workers. */
    int band = (renderer->frame.scene->triangle_count > 0 ? MAX(pool_size(renderer->pool), 2) : 8) *
               BAND_PIXELS / image->width;
    for (int top = 0; top < image->height; top += band) {
        Target target = {.image = image_part(image, 0, top, image->width, MIN(band, image->height - top)),
                         .progress = progress};
        for (int sample = 0; sample < samples; sample++) {
            SampleOffset offset = sample_offset(sample, samples);
            view->centre_x = whole.centre_x - offset.x;
            view->centre_y = whole.centre_y - offset.y - top * SUBPIXELS;
            target.done = (top + target.image.height * (double)sample / samples) / image->height;
            if (!draw_pass(renderer, settings, target) ||
                !samples_add(&renderer->sums, &target.image, sample, samples, renderer->pool))
                return false;
        }
    }
    return true;
}

bool renderer_draw(Renderer *renderer, const Shot *shot, const Image *image, Progress progress)
{
    const Settings *settings = &shot->settings;
    Frame *frame = &renderer->frame;
    if (!frame_set_up(frame, shot->scene, &shot->camera, settings, image->width, image->height))
        return false;
    bool in_one_pass = settings->renderer == RENDERER_TILED && !underlay_is_needed(shot->scene, settings) &&
                       (settings->samples == 1 || (settings->samples == 4 && tiled_can_multisample(frame)));
    return in_one_pass ? tiled_draw(renderer->tiled, frame, &(Target){.image = *image, .progress = progress},
                                    settings->samples)
                       : draw_in_bands(renderer, settings, image, progress);
}

bool renderer_see(Renderer *renderer, const Shot *shot, int width, int height, Region region,
                  Visibility *visibility)
{
    const float faintest_glass = 0.02f;
    Settings settings = shot->settings;
    settings.visibility = VISIBILITY_ZBUFFER;
    settings.renderer = RENDERER_TILED;
    settings.samples = 1;
    settings.grid = false;
    Frame *frame = &renderer->frame;
    size_t pixels = (size_t)region.width * (size_t)region.height;
    Target target = {.image = {NULL, region.width, region.height}};
    Error error;
    /* Points and lines need somewhere to put their colours. */
    if (!frame_set_up(frame, shot->scene, &shot->camera, &settings, width, height) ||
        !ARRAY_RESIZE(visibility->inverse_depth, pixels) || !ARRAY_RESIZE(visibility->triangles, pixels) ||
        (underlay_is_needed(shot->scene, &settings) &&
         !image_resize(&target.image, region.width, region.height, &error)))
        return false;
    surfaces_solidify(&frame->surfaces, faintest_glass);
    frame->view.centre_x -= region.left * SUBPIXELS;
    frame->view.centre_y -= region.top * SUBPIXELS;
    visibility->view = frame->view;
    target.inverse_depth = visibility->inverse_depth.items;
    target.triangles = visibility->triangles.items;
    bool ok = draw_pass(renderer, &settings, target);
    image_free(&target.image);
    return ok;
}

void visibility_free(Visibility *visibility)
{
    ARRAY_FREE(visibility->inverse_depth);
    ARRAY_FREE(visibility->triangles);
}

bool renderer_pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                   Hit *hit)
{
    Region region = {CLAMP(x - slack, 0, width - 1), CLAMP(y - slack, 0, height - 1)};
    region.width = CLAMP(x + slack, region.left, width - 1) - region.left + 1;
    region.height = CLAMP(y + slack, region.top, height - 1) - region.top + 1;
    Visibility seen = {0};
    bool ok = renderer_see(renderer, shot, width, height, region, &seen);
    int closest = slack * slack + 1;
    for (int i = 0; ok && i < region.width * region.height; i++) {
        int column = i % region.width;
        int row = i / region.width;
        int distance = (region.left + column - x) * (region.left + column - x) +
                       (region.top + row - y) * (region.top + row - y);
        if (seen.inverse_depth.items[i] != INFINITELY_FAR && distance < closest) {
            closest = distance;
            *hit =
                (Hit){placement_to_file(&shot->scene->placement,
                                        view_unproject(&seen.view, column, row, seen.inverse_depth.items[i])),
                      seen.triangles.items[i]};
        }
    }
    visibility_free(&seen);
    return closest <= slack * slack;
}
