#include "render/renderer.h"

#include "render/inspect/show.h"
#include "render/passes/backdrop.h"
#include "render/passes/backlight.h"
#include "render/passes/edges.h"
#include "render/passes/enlarge.h"
#include "render/passes/grid.h"
#include "render/passes/occlusion.h"
#include "render/passes/points_lines.h"
#include "render/passes/shadows.h"
#include "render/passes/sky.h"
#include "render/supersample.h"
#include "render/textbook/scanline.h"
#include "scene/detail/detail.h"

/* What needs memory for each pixel is drawn in bands of rows, of so many pixels for each worker. */
enum { BAND_PIXELS = 1 << 21 };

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
    Detail detail;
    Indices small_picture;
    DepthPass depth_pass;
    Occlusion occlusion;
    Shadows shadows;
    BehindGlass behind_glass;
    GroundShadow ground_shadow;
    EdgeLines edge_lines;
    Environment studio; /* made when it is first needed */

    bool wants_depth, has_kept_depth;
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
    detail_free(&renderer->detail);
    free(renderer->small_picture.items);
    frame_free(&renderer->depth_pass.frame);
    occlusion_free(&renderer->occlusion);
    shadows_free(&renderer->shadows);
    behind_glass_free(&renderer->behind_glass);
    edge_lines_free(&renderer->edge_lines);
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
        (frame->lighting.shading == SHADING_PBR || frame->plan.has_sky)) {
        if (!renderer->studio.texels && !environment_studio(&renderer->studio, renderer->pool)) {
            environment_free(&renderer->studio);
            return false;
        }
        frame->lighting.environment = &renderer->studio;
    }
    if (!frame->surfaces.needs.blocks_light)
        return true;
    return (!frame->plan.has_shadows ||
            shadows_update(&renderer->shadows, &renderer->depth_pass, frame, settings)) &&
           (!frame->plan.has_occlusion || occlusion_update(&renderer->occlusion, &renderer->depth_pass,
                                                           renderer->simd, frame, &shot->camera, settings));
}

static const Scene *with_less_detail(Renderer *renderer, const Scene *scene, const Camera *camera,
                                     const Plan *plan)
{
    View view = view_create(camera, scene, plan->width, plan->height);
    double cell = plan->detail * view_pixel_size(&view, ROW_Y);
    /* What is much nearer than the target is seldom what is being looked at. */
    Acuity acuity = {double3_of(view.eye), view.perspective ? 0 : cell, view.perspective ? cell : 0,
                     camera_distance(camera) * scene->placement.scale / 2};
    return detail_choose(&renderer->detail, scene, &acuity, renderer->pool);
}

/* Draws a frame of its own, in the light and shadows of the one that is set up, and then sets that one up
 * again. */
static bool draw_behind_glass(Renderer *renderer, const Shot *shot, Progress progress)
{
    Frame *frame = &renderer->frame;
    BehindGlass *behind = &renderer->behind_glass;
    const Plan plan = frame->plan;
    const Lighting lighting = frame->lighting;
    const Scene *scene = behind_glass_scene(behind, shot->scene);
    Image image = behind_glass_image(behind, plan.width, plan.height);
    if (!scene || !image.pixels)
        return false;
    Camera camera = camera_squeezed(&shot->camera, scene, plan.width, plan.height);
    Plan own = plan_for(scene, &shot->settings, FOR_BACKLIGHT, image.width, image.height);
    own.has_ground_shadow = plan.has_ground_shadow;
    own.has_backdrop = plan.has_backdrop;
    if (!frame_set_up(frame, scene, &camera, &shot->settings, &own, renderer->pool))
        return false;
    frame->lighting = lighting;
    if (!renderer_draw_prepared(renderer, &shot->settings, (Target){image, .progress = progress}))
        return false;
    behind_glass_finish(behind, frame, renderer->pool);
    bool ok = frame_set_up(frame, shot->scene, &shot->camera, &shot->settings, &plan, renderer->pool);
    frame->lighting = lighting;
    frame->lighting.backlight = &behind->backlight;
    return ok;
}

/* All that comes before the first pixel. */
static bool set_up(Renderer *renderer, const Shot *shot, Purpose purpose, int width, int height,
                   Progress progress)
{
    renderer->has_kept_depth = false;
    const Scene *scene =
        section_cut(&renderer->section, shot->scene, shot->settings.section,
                    sliver_of_a_pixel(shot, width, height), !shot->settings.section_color.given);
    if (!scene)
        return false;
    Plan plan = plan_for(scene, &shot->settings, purpose, width, height);
    Shot drawn = *shot;
    if (plan.width < width || plan.height < height)
        drawn.camera = camera_squeezed(&shot->camera, scene, width, height);
    drawn.scene = plan.detail > 0 ? with_less_detail(renderer, scene, &drawn.camera, &plan) : scene;
    renderer->depth_pass.progress = progress;
    const Section *section = scene == shot->scene ? NULL : &renderer->section;
    return drawn.scene &&
           (!plan.has_ground_shadow ||
            ground_shadow_update(&renderer->ground_shadow, &renderer->depth_pass, scene, &shot->settings)) &&
           frame_set_up(&renderer->frame, drawn.scene, &drawn.camera, &shot->settings, &plan,
                        renderer->pool) &&
           edge_lines_collect(&renderer->edge_lines, &renderer->frame, shot->scene, section,
                              renderer->pool) &&
           light_frame(renderer, &drawn) &&
           (!plan.has_refraction || draw_behind_glass(renderer, &drawn, progress));
}

Frame *renderer_prepare(Renderer *renderer, const Shot *shot, Purpose purpose, int width, int height,
                        int left, int top)
{
    Frame *frame = &renderer->frame;
    if (!set_up(renderer, shot, purpose, width, height, (Progress){0}))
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

double renderer_seconds_simplifying(const Renderer *renderer)
{
    return renderer->detail.seconds_simplifying;
}

size_t renderer_shadow_maps_drawn(const Renderer *renderer)
{
    return renderer->shadows.maps_drawn;
}

static bool lend_depth(Renderer *renderer, Target *target)
{
    bool ok =
        ARRAY_RESIZE(renderer->inverse_depth, (size_t)target->image.width * (size_t)target->image.height);
    target->inverse_depth = renderer->inverse_depth.items;
    return ok;
}

static bool lend_buffers(Renderer *renderer, Target *target)
{
    bool ok =
        lend_depth(renderer, target) && ARRAY_RESIZE(renderer->triangles, renderer->inverse_depth.count);
    target->triangles = renderer->triangles.items;
    return ok;
}

bool renderer_draw_backdrop(Renderer *renderer, const Settings *settings, const Image *image)
{
    const Plan *plan = &renderer->frame.plan;
    if (plan->has_sky)
        sky_draw(&renderer->frame, image, renderer->simd, renderer->pool);
    if (!plan->has_backdrop)
        return plan->has_sky;
    enum { ROW_BATCH = 16 };
    Backdrop job = {&renderer->frame,
                    image,
                    settings->background_top.given ? optional_triple(settings->background_top)
                                                   : settings->background,
                    settings->background,
                    !settings->no_background,
                    plan->has_ground_shadow ? &renderer->ground_shadow : NULL};
    pool_run(renderer->pool, (size_t)image->height, ROW_BATCH, SIMD_CHOOSE(renderer->simd, backdrop_rows),
             &job);
    return true;
}

static bool draw_triangles(Renderer *renderer, const Target *target)
{
    const Frame *frame = &renderer->frame;
    if (target->has_backdrop && frame->scene->triangle_count == 0 && !target->triangles)
        return true;
    return frame->plan.renderer == RENDERER_SCANLINE ? scanline_draw(&renderer->scanline, frame, target)
                                                     : tiled_draw(renderer->tiled, frame, target);
}

/* The passes of a frame, from back to front. */
bool renderer_draw_prepared(Renderer *renderer, const Settings *settings, Target target)
{
    const Frame *frame = &renderer->frame;
    const Plan *plan = &frame->plan;
    Pool *pool = renderer->pool;
    bool grid_is_last = grid_is_in_front(frame->scene, settings, &frame->view);
    bool has_edges = plan->has_feature_edges || plan->has_open_edges;
    bool ok = plan->show != SHOW_COLOR ? lend_buffers(renderer, &target)
                                       : !has_edges || lend_depth(renderer, &target);
    target.has_backdrop = renderer_draw_backdrop(renderer, settings, &target.image);
    if (plan->has_grid && !grid_is_last)
        ok = ok && grid_draw(&renderer->grid, frame, settings, &target, pool);
    if (plan->has_points_lines)
        ok = ok && points_lines_draw(&renderer->points_lines, frame, settings, &target);
    ok = ok && draw_triangles(renderer, &target);
    target.has_backdrop = true;
    if (plan->show != SHOW_COLOR)
        ok = ok && show_instead(plan->show, frame, &target, &renderer->overdraw, pool);
    if (has_edges)
        ok = ok && edge_lines_draw(&renderer->edge_lines, frame, &target, pool);
    if (plan->has_grid && grid_is_last)
        ok = ok && grid_draw(&renderer->grid, frame, settings, &target, pool);
    return ok;
}

static int rows_in_band(const Renderer *renderer, const Image *image)
{
    const Plan *plan = &renderer->frame.plan;
    if (!plan->needs_bands)
        return image->height;
    /* MSAA looks at neighbours, so with it the bands must not depend on the workers. */
    bool is_fixed = plan->msaa_samples > 1;
    return (is_fixed ? 4 : MAX(pool_size(renderer->pool), 2)) * BAND_PIXELS / image->width;
}

static bool draws_plain_depth(const Frame *frame)
{
    const Plan *plan = &frame->plan;
    return !plan->needs_bands && plan->msaa_samples == 1 && !plan->painter && !plan->has_points_lines &&
           !plan->has_refraction && plan->pixel_size == 1 && plan->detail == 0 &&
           frame->surfaces.needs.layers == 1u << LAYER_OPAQUE;
}

static bool draw_bands(Renderer *renderer, const Settings *settings, const Image *image, Progress progress)
{
    View *view = &renderer->frame.view;
    const View whole = *view;
    int samples = renderer->frame.plan.supersamples;
    int band = rows_in_band(renderer, image);
    for (int top = 0; top < image->height; top += band) {
        Target target = {.image = image_part(image, 0, top, image->width, MIN(band, image->height - top)),
                         .progress = progress};
        bool keeps_depth = renderer->wants_depth && draws_plain_depth(&renderer->frame);
        if (keeps_depth && !lend_depth(renderer, &target))
            return false;
        for (int sample = 0; sample < samples; sample++) {
            SampleOffset offset = sample_offset(sample, samples);
            view->centre_x = whole.centre_x - offset.x;
            view->centre_y = whole.centre_y - offset.y - top * SUBPIXELS;
            target.done = (top + target.image.height * (double)sample / samples) / image->height;
            if (!renderer_draw_prepared(renderer, settings, target) ||
                !supersample_add(&renderer->sums, &target.image, sample, samples, renderer->pool))
                return false;
        }
        renderer->has_kept_depth = keeps_depth;
    }
    return true;
}

bool renderer_draw(Renderer *renderer, const Shot *shot, const Image *image, Progress progress)
{
    if (!set_up(renderer, shot, FOR_PICTURE, image->width, image->height, progress))
        return false;
    const Plan *plan = &renderer->frame.plan;
    if (plan->width == image->width && plan->height == image->height)
        return draw_bands(renderer, &shot->settings, image, progress);

    /* Enlarging reads a few pixels past the last. */
    if (!indices_pad(&renderer->small_picture, (size_t)plan->width * (size_t)plan->height + 4, 0))
        return false;
    Image small = {renderer->small_picture.items, plan->width, plan->height, (size_t)plan->width};
    if (!draw_bands(renderer, &shot->settings, &small, progress))
        return false;
    SIMD_CHOOSE(renderer->simd, enlarge)(image, &small, renderer->pool);
    return true;
}

bool renderer_see(Renderer *renderer, const Shot *shot, int width, int height, Region region,
                  Visibility *visibility)
{
    const Frame *frame =
        renderer_prepare(renderer, shot, FOR_VISIBILITY, width, height, region.left, region.top);
    Target target = {.image = {NULL, region.width, region.height, (size_t)region.width}};
    if (!frame || !lend_buffers(renderer, &target))
        return false;
    /* Points and lines need somewhere to put their colours. */
    if (frame->plan.has_points_lines) {
        if (!ARRAY_RESIZE(renderer->colors, renderer->triangles.count))
            return false;
        target.image.pixels = renderer->colors.items;
    }
    *visibility = (Visibility){frame, target.inverse_depth, target.triangles};
    if (!renderer_draw_prepared(renderer, &shot->settings, target))
        return false;
    for (size_t i = 0; frame->plan.has_points_lines && i < renderer->triangles.count; i++)
        if (target.triangles[i] == NO_INDEX)
            target.inverse_depth[i] = points_lines_unlift(&frame->view, target.inverse_depth[i]);
    return true;
}

void renderer_keep_depth(Renderer *renderer)
{
    renderer->wants_depth = true;
}

bool renderer_kept_depth(const Renderer *renderer, Visibility *visibility)
{
    *visibility = (Visibility){&renderer->frame, renderer->inverse_depth.items, NULL};
    return renderer->has_kept_depth;
}
