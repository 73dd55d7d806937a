#include "render/renderer.h"

#include "render/inspect/show.h"
#include "render/passes/grid.h"
#include "render/passes/occlusion.h"
#include "render/passes/points_lines.h"
#include "render/passes/shadows.h"
#include "render/passes/sky.h"
#include "render/plan.h"
#include "render/supersample.h"
#include "render/textbook/scanline.h"

/* What needs memory for each pixel is drawn in bands of rows, of so many pixels for each worker. */
enum { BAND_PIXELS = 1 << 21 };

static const float FAINTEST_GLASS = 0.02f;

struct Renderer {
    Pool *pool;
    Simd simd;
    Frame frame;
    Tiled *tiled;
    Scanline scanline;
    PointsLines points_lines;
    Grid grid;
    Indices sums;

    Section section;
    DepthPass depth_pass;
    Occlusion occlusion;
    Shadows shadows;
    Environment studio; /* made when it is first needed */

    ARRAY(float) inverse_depth;
    Indices triangles, colors, overdraw;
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
    assert(simd_supported(simd));
    Renderer *renderer = memory_new(1, sizeof *renderer);
    if (!renderer)
        return NULL;
    renderer->pool = renderer->points_lines.pool = renderer->depth_pass.pool = pool;
    renderer->simd = simd_resolve(simd);
    renderer->tiled = renderer->points_lines.tiled = renderer->depth_pass.tiled = tiled_create(pool, simd);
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
    points_lines_free(&renderer->points_lines);
    grid_free(&renderer->grid);
    section_free(&renderer->section);
    frame_free(&renderer->depth_pass.frame);
    occlusion_free(&renderer->occlusion);
    shadows_free(&renderer->shadows);
    environment_free(&renderer->studio);
    free(renderer->sums.items);
    free(renderer->inverse_depth.items);
    free(renderer->triangles.items);
    free(renderer->colors.items);
    free(renderer->overdraw.items);
    free(renderer);
}

/* About a sixteenth of a pixel at the camera's target, in stored units. It is rounded to a power of four, so
 * that zooming seldom changes it, and the section seldom has to be cut again. */
static double sliver_of_a_pixel(const Shot *shot, int width, int height)
{
    Camera camera = camera_for_size(&shot->camera, shot->scene, width, height);
    double pixel = 2 * camera_spread(&camera, width, height).y * camera_distance(&camera) / height *
                   shot->scene->placement.scale;
    return ldexp(1, ilogb(CLAMP(pixel / 16, 1e-30, scene_radius(shot->scene))) & ~1);
}

static bool light_frame(Renderer *renderer, const Shot *shot)
{
    const Settings *settings = &shot->settings;
    Frame *frame = &renderer->frame;
    if (!settings->environment && !settings->ambient.given &&
        (frame->lighting.shading == SHADING_PBR || settings->skybox)) {
        if (!renderer->studio.texels && !environment_studio(&renderer->studio, renderer->pool)) {
            environment_free(&renderer->studio);
            return false;
        }
        frame->lighting.environment = &renderer->studio;
    }
    return !frame->lighting.is_shadowed ||
           ((!settings->ambient_occlusion ||
             occlusion_update(&renderer->occlusion, &renderer->depth_pass, renderer->simd, frame,
                              &shot->camera, settings)) &&
            (!settings->shadows ||
             shadows_update(&renderer->shadows, &renderer->depth_pass, frame, settings)));
}

Frame *renderer_prepare(Renderer *renderer, const Shot *shot, int width, int height, int left, int top)
{
    Frame *frame = &renderer->frame;
    const Scene *scene = section_cut(&renderer->section, shot->scene, shot->settings.section,
                                     sliver_of_a_pixel(shot, width, height));
    if (!scene ||
        !frame_set_up(frame, scene, &shot->camera, &shot->settings, width, height, renderer->pool) ||
        !light_frame(renderer, shot))
        return NULL;
    frame->view.centre_x -= left * SUBPIXELS;
    frame->view.centre_y -= top * SUBPIXELS;
    return frame;
}

const Section *renderer_section(const Renderer *renderer)
{
    return renderer->frame.scene == &renderer->section.scene ? &renderer->section : NULL;
}

bool renderer_refused_section(const Renderer *renderer)
{
    return renderer->section.is_over_limit;
}

size_t renderer_shadow_maps_drawn(const Renderer *renderer)
{
    return renderer->shadows.maps_drawn;
}

static bool lend_buffers(Renderer *renderer, Target *target)
{
    size_t pixels = (size_t)target->image.width * (size_t)target->image.height;
    if (!ARRAY_RESIZE(renderer->inverse_depth, pixels) || !ARRAY_RESIZE(renderer->triangles, pixels))
        return false;
    target->inverse_depth = renderer->inverse_depth.items;
    target->triangles = renderer->triangles.items;
    return true;
}

static bool draw_backdrop(Renderer *renderer, const Plan *plan, const Settings *settings, Target *target)
{
    const Frame *frame = &renderer->frame;
    if (plan->has_sky)
        sky_draw(frame, &target->image, renderer->simd, renderer->pool);
    target->has_backdrop = plan->has_sky;
    return plan->grid != GRID_BEHIND ||
           grid_draw(&renderer->grid, frame, settings, plan->msaa_samples, target, renderer->pool);
}

static bool draw_triangles(Renderer *renderer, const Plan *plan, const Target *target)
{
    const Frame *frame = &renderer->frame;
    if (target->has_backdrop && frame->scene->triangle_count == 0 && !target->triangles)
        return true;
    return plan->renderer == RENDERER_SCANLINE
               ? scanline_draw(&renderer->scanline, frame, target)
               : tiled_draw(renderer->tiled, frame, target, plan->msaa_samples);
}

/* The passes of a frame, from back to front. */
static bool run_passes(Renderer *renderer, const Plan *plan, const Settings *settings, Target target)
{
    const Frame *frame = &renderer->frame;
    Pool *pool = renderer->pool;
    bool ok = plan->show == SHOW_COLOR || lend_buffers(renderer, &target);
    ok = ok && draw_backdrop(renderer, plan, settings, &target);
    if (plan->has_points_lines)
        ok = ok && points_lines_draw(&renderer->points_lines, frame, settings, &target);
    ok = ok && draw_triangles(renderer, plan, &target);
    target.has_backdrop = true;
    if (plan->show != SHOW_COLOR)
        ok = ok && show_instead(plan->show, frame, &target, &renderer->overdraw, pool);
    if (plan->grid == GRID_IN_FRONT)
        ok = ok && grid_draw(&renderer->grid, frame, settings, plan->msaa_samples, &target, pool);
    return ok;
}

bool renderer_draw_prepared(Renderer *renderer, const Settings *settings, Target target)
{
    assert(settings->samples == 1);
    Plan plan = plan_for(&renderer->frame, settings);
    return run_passes(renderer, &plan, settings, target);
}

static int rows_in_band(const Renderer *renderer, const Plan *plan, const Image *image)
{
    if (!plan->needs_bands)
        return image->height;
    /* Eye-dome lighting and MSAA look at neighbours, so with them the bands must not depend on the workers.
     */
    bool is_fixed = renderer->frame.scene->triangle_count == 0 || plan->msaa_samples > 1;
    return (is_fixed ? 4 : MAX(pool_size(renderer->pool), 2)) * BAND_PIXELS / image->width;
}

static bool draw_bands(Renderer *renderer, const Plan *plan, const Settings *settings, const Image *image,
                       Progress progress)
{
    View *view = &renderer->frame.view;
    const View whole = *view;
    int samples = plan->supersamples;
    int band = rows_in_band(renderer, plan, image);
    for (int top = 0; top < image->height; top += band) {
        Target target = {.image = image_part(image, 0, top, image->width, MIN(band, image->height - top)),
                         .progress = progress};
        for (int sample = 0; sample < samples; sample++) {
            SampleOffset offset = sample_offset(sample, samples);
            view->centre_x = whole.centre_x - offset.x;
            view->centre_y = whole.centre_y - offset.y - top * SUBPIXELS;
            target.done = (top + target.image.height * (double)sample / samples) / image->height;
            if (!run_passes(renderer, plan, settings, target) ||
                !supersample_add(&renderer->sums, &target.image, sample, samples, renderer->pool))
                return false;
        }
    }
    return true;
}

/* For when only the triangle in front matters. */
static Shot without_light(const Shot *shot)
{
    Shot plain = *shot;
    plain.settings.unlit = true;
    plain.settings.skybox = false;
    plain.settings.visibility = VISIBILITY_ZBUFFER;
    return plain;
}

bool renderer_draw(Renderer *renderer, const Shot *shot, const Image *image, Progress progress)
{
    bool shows = shot->settings.show != SHOW_COLOR;
    Shot own = shows ? without_light(shot) : *shot;
    const Settings *settings = &own.settings;
    Frame *frame = renderer_prepare(renderer, &own, image->width, image->height, 0, 0);
    if (!frame)
        return false;
    if (shows)
        surfaces_solidify(&frame->surfaces, FAINTEST_GLASS);
    Plan plan = plan_for(frame, settings);
    return draw_bands(renderer, &plan, settings, image, progress);
}

bool renderer_see(Renderer *renderer, const Shot *shot, int width, int height, Region region,
                  Visibility *visibility)
{
    Shot plain = without_light(shot);
    plain.settings.visibility = shot->settings.visibility;
    plain.settings.show = SHOW_COLOR;
    plain.settings.samples = 1;
    plain.settings.grid = false;
    plain.settings.renderer = RENDERER_TILED;
    Frame *frame = renderer_prepare(renderer, &plain, width, height, region.left, region.top);
    Target target = {.image = {NULL, region.width, region.height, (size_t)region.width}};
    if (!frame || !lend_buffers(renderer, &target))
        return false;
    /* Points and lines need somewhere to put their colours. */
    if (plan_for(frame, &plain.settings).has_points_lines) {
        if (!ARRAY_RESIZE(renderer->colors, renderer->triangles.count))
            return false;
        target.image.pixels = renderer->colors.items;
    }
    surfaces_solidify(&frame->surfaces, FAINTEST_GLASS);
    *visibility = (Visibility){frame, target.inverse_depth, target.triangles};
    return renderer_draw_prepared(renderer, &plain.settings, target);
}
