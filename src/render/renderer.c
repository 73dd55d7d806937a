#include "render/renderer.h"

#include "render/effects/grid.h"
#include "render/effects/marks.h"
#include "render/samples.h"
#include "render/textbook/scanline.h"
#include "render/tiled/tiled.h"

/* A larger picture is drawn in bands of rows, which bounds all memory besides the picture itself. */
enum { BAND_PIXELS = 1 << 21 };

struct Renderer {
    Pool *pool;
    Frame frame;
    Tiled *tiled;
    Scanline scanline;
    MarkLayer marks;
    ARRAY(float) inverse_depth;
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
    marks_free(&renderer->marks);
    free(renderer->inverse_depth.items);
    free(renderer->sums.items);
    free(renderer);
}

/* One sample of each of the target's pixels. */
static bool draw_pass(Renderer *renderer, const Settings *settings, Target *target, bool keep_inverse_depth)
{
    const Frame *frame = &renderer->frame;
    bool grid_over = settings->grid && grid_is_in_front(frame->scene, settings, &frame->view);
    bool grid_under = settings->grid && !grid_over;
    if (keep_inverse_depth || grid_under || frame->scene->points.count > 0 ||
        frame->scene->line_ends.count > 0) {
        if (!ARRAY_RESIZE(renderer->inverse_depth,
                          (size_t)target->image.width * (size_t)target->image.height))
            return false;
        target->inverse_depth = renderer->inverse_depth.items;
        image_fill(&target->image, frame->background);
        if ((grid_under && !marks_draw_grid(&renderer->marks, frame, settings, target, renderer->pool)) ||
            !marks_draw(&renderer->marks, frame, settings, target, renderer->pool))
            return false;
    }
    bool drawn = settings->renderer == RENDERER_SCANLINE
                     ? scanline_draw(&renderer->scanline, frame, target, renderer->pool)
                     : tiled_draw(renderer->tiled, frame, target);
    return drawn &&
           (!grid_over || marks_draw_grid(&renderer->marks, frame, settings, target, renderer->pool));
}

bool renderer_draw(Renderer *renderer, const Shot *shot, const Image *image, Progress progress)
{
    if (!frame_set_up(&renderer->frame, shot->scene, &shot->camera, &shot->settings, image->width,
                      image->height))
        return false;
    View *view = &renderer->frame.view;
    const View whole = *view;
    int samples = shot->settings.samples;
    int band = BAND_PIXELS / image->width;
    for (int top = 0; top < image->height; top += band) {
        Target target = {.image = image_part(image, 0, top, image->width, MIN(band, image->height - top)),
                         .progress = progress};
        for (int sample = 0; sample < samples; sample++) {
            SampleOffset offset = sample_offset(sample, samples);
            view->centre_x = whole.centre_x - offset.x;
            view->centre_y = whole.centre_y - offset.y - top * SUBPIXELS;
            target.done = (top + target.image.height * (double)sample / samples) / image->height;
            if (!draw_pass(renderer, &shot->settings, &target, false) ||
                !samples_add(&renderer->sums, &target.image, sample, samples, renderer->pool))
                return false;
        }
    }
    return true;
}

/* The pixel that shows something and is closest to (x, y); -1 if there is none.
 */
static int closest_hit(const Target *target, int x, int y, int slack)
{
    int width = target->image.width;
    int best = -1;
    int best_distance = slack * slack + 1;
    for (int i = 0; i < width * target->image.height; i++) {
        int distance = (i % width - x) * (i % width - x) + (i / width - y) * (i / width - y);
        if (target->inverse_depth[i] != INFINITELY_FAR && distance < best_distance) {
            best = i;
            best_distance = distance;
        }
    }
    return best;
}

bool renderer_pick(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, int slack,
                   Double3 *point)
{
    Settings settings = shot->settings;
    settings.visibility = VISIBILITY_ZBUFFER;
    settings.grid = false;
    Frame *frame = &renderer->frame;
    int left = CLAMP(x - slack, 0, width - 1);
    int top = CLAMP(y - slack, 0, height - 1);
    int side = CLAMP(x + slack, left, width - 1) - left + 1;
    Target target = {0};
    Error error;
    if (!frame_set_up(frame, shot->scene, &shot->camera, &settings, width, height) ||
        !image_resize(&target.image, side, CLAMP(y + slack, top, height - 1) - top + 1, &error))
        return false;
    /* Glass can be pointed at too. */
    for (size_t i = 0; i < frame->surfaces.count; i++)
        if (frame->surfaces.items[i].layer == LAYER_BLENDED)
            frame->surfaces.items[i].layer = LAYER_OPAQUE;
    frame->view.centre_x -= left * SUBPIXELS;
    frame->view.centre_y -= top * SUBPIXELS;
    int hit =
        draw_pass(renderer, &settings, &target, true) ? closest_hit(&target, x - left, y - top, slack) : -1;
    if (hit >= 0) {
        int row = hit / side;
        *point = placement_to_file(&shot->scene->placement,
                                   view_unproject(&frame->view, hit % side, row, target.inverse_depth[hit]));
    }
    image_free(&target.image);
    return hit >= 0;
}
