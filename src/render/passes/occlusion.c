#include "render/passes/occlusion.h"

enum { ROW_BATCH = 8, WIDEST_VECTOR = 16 };

/* The map has at most so many texels; each then stands for a square of pixels. */
static const double RESTING_TEXELS = 2.4e6;
static const double MOVING_TEXELS = 0.15e6;

static double pixels_across_texel(const Frame *frame)
{
    const Plan *plan = &frame->plan;
    double pixels = (double)plan->width * plan->height;
    /* A crowd of small shapes needs a finer map, of two texels for each triangle, and beside drawing them
     * that costs little. */
    if (plan->detail > 0)
        return sqrt(MAX(
            pixels / CLAMP(2.0 * (double)frame->scene->triangle_count, MOVING_TEXELS / 2, 4 * MOVING_TEXELS),
            1));
    return ceil(sqrt(pixels / (plan->has_coarse_maps ? MOVING_TEXELS : RESTING_TEXELS)));
}

/* How far the search must go, in texels, for the model's nearer parts. */
static double reach_of(const Occlusion *occlusion, const Frame *frame, int width, int height)
{
    const Scene *scene = frame->scene;
    double depth =
        projection_rows(&frame->view.projection, box_centre(scene->bounds)).z - 0.5 * scene_radius(scene);
    double texel =
        occlusion->pixel_height * (frame->view.perspective ? MAX(depth, 1e-3 * scene_radius(scene)) : 1);
    return CLAMP(occlusion->radius / texel, 2, 0.35 * MAX(width, height) + 2);
}

/* Steps grow with the square of their number, since near occluders hide the most. `turns` is a Bayer matrix,
 * which gives neighbouring pixels angles that are far apart. Each also starts its steps at another distance.
 */
static void plan_slices(Occlusion *occlusion, double reach)
{
    static const int turns[PHASES * PHASES] = {0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    assert(occlusion->slice_count <= MOST_SLICES && occlusion->step_count <= MOST_STEPS && reach < INT16_MAX);
    for (int phase = 0; phase < PHASES * PHASES; phase++) {
        for (int i = 0; i < occlusion->slice_count; i++) {
            Slice *slice = &occlusion->slices[phase / PHASES][phase % PHASES][i];
            double angle = M_PI * (i + (turns[phase] + 0.5) / (PHASES * PHASES)) / occlusion->slice_count;
            double start = ((turns[phase] * 7 + i * 5) % (PHASES * PHASES) + 0.5) / (PHASES * PHASES);
            double across = hypot(cos(angle) * occlusion->pixel_width, sin(angle) * occlusion->pixel_height);
            slice->right = (float)(cos(angle) * occlusion->pixel_width / across);
            slice->down = (float)(sin(angle) * occlusion->pixel_height / across);
            for (int step = 0; step < occlusion->step_count; step++) {
                double fraction = (step + fmod(start + 0.618 * step, 1)) / occlusion->step_count;
                double length = 1 + (reach - 1) * fraction * fraction;
                slice->steps[step][0] = (int16_t)lround(length * cos(angle));
                slice->steps[step][1] = (int16_t)lround(length * sin(angle));
            }
        }
    }
}

static void blur(Occlusion *occlusion, const OcclusionKernels *kernels, int stride, Pool *pool)
{
    for (int down = 0; down < 2; down++) {
        occlusion->blur.from = down ? occlusion->spare : occlusion->visibility;
        occlusion->blur.to = down ? occlusion->visibility : occlusion->spare;
        occlusion->blur.right = down ? 0 : stride;
        occlusion->blur.down = down ? stride : 0;
        pool_run(pool, (size_t)occlusion->map.height, ROW_BATCH, kernels->blur, occlusion);
    }
}

static bool draw_map(Occlusion *occlusion, DepthPass *pass, Simd simd, const Frame *frame,
                     const Camera *camera, const Settings *settings)
{
    bool is_coarse = frame->plan.has_coarse_maps;
    int full_width = frame->plan.width;
    int full_height = frame->plan.height;
    double divisor = pixels_across_texel(frame);
    int width = MAX((int)ceil(full_width / divisor), 2);
    int height = MAX((int)ceil(full_height / divisor), 2);
    Camera own = camera_squeezed(camera, frame->scene, full_width, full_height);
    size_t texels = (size_t)width * (size_t)height;
    if (!ARRAY_RESIZE(occlusion->memory, 2 * texels + PHASES * WIDEST_VECTOR))
        return false;
    Plan plan = plan_for(frame->scene, settings, FOR_OCCLUSION, width, height);
    if (!depth_pass_draw(pass, frame->scene, &own, settings, &plan, occlusion->memory.items, &occlusion->map))
        return false;
    occlusion->radius = (float)(2 * scene_radius(frame->scene) / 8);
    occlusion->pixel_width = (float)view_pixel_size(&pass->frame.view, ROW_X);
    occlusion->pixel_height = (float)view_pixel_size(&pass->frame.view, ROW_Y);
    occlusion->slice_count = is_coarse ? 2 : MOST_SLICES;
    occlusion->step_count = is_coarse ? 5 : MOST_STEPS;
    occlusion->gain = is_coarse ? 0.35f : 0.15f;
    double reach = reach_of(occlusion, frame, width, height);
    plan_slices(occlusion, reach);

    /* Neighbouring runs share a margin. */
    occlusion->margin = (int)reach / PHASES + 2;
    occlusion->run = (width / PHASES / WIDEST_VECTOR + 1) * WIDEST_VECTOR + occlusion->margin;
    size_t plane = ((size_t)height * PHASES + 2) * (size_t)occlusion->run;
    if (!ARRAY_RESIZE(occlusion->planes, 2 * plane) || !ARRAY_RESERVE(occlusion->memory, plane))
        return false;
    occlusion->map.values = occlusion->inverse_depth = occlusion->map_texels = occlusion->memory.items;
    occlusion->depth = occlusion->planes.items + occlusion->margin;
    occlusion->visibility = occlusion->depth + plane;
    occlusion->spare = occlusion->memory.items + occlusion->margin;
    const OcclusionKernels *kernels = SIMD_CHOOSE(simd, &OCCLUSION);
    pool_run(pass->pool, (size_t)height, ROW_BATCH, kernels->sort_into_phases, occlusion);
    pool_run(pass->pool, (size_t)height, ROW_BATCH, kernels->search_horizons, occlusion);
    if (!progress_report(pass->progress, 0))
        return false;
    blur(occlusion, kernels, 1, pass->pool);
    /* Steps that are far apart leave blotches of a like size, and a blur that is cut short at an edge
     * leaves grain. */
    if (!is_coarse && reach > 50)
        blur(occlusion, kernels, (int)MIN(reach / 25, 5), pass->pool);
    if (!is_coarse)
        blur(occlusion, kernels, 1, pass->pool);
    pool_run(pass->pool, (size_t)height, ROW_BATCH, kernels->gather_into_map, occlusion);
    return true;
}

bool occlusion_update(Occlusion *occlusion, DepthPass *pass, Simd simd, Frame *frame, const Camera *camera,
                      const Settings *settings)
{
    uint64_t key =
        (depth_pass_key(frame->scene, settings) << 2 | frame->plan.cull) << 1 | frame->plan.has_coarse_maps;
    if (occlusion->key != key || !view_equals(&occlusion->view, &frame->view)) {
        occlusion->key = 0;
        if (!draw_map(occlusion, pass, simd, frame, camera, settings))
            return false;
        occlusion->key = key;
        occlusion->view = frame->view;
    }
    frame->lighting.occlusion = &occlusion->map;
    return true;
}

void occlusion_free(Occlusion *occlusion)
{
    ARRAY_FREE(occlusion->memory);
    ARRAY_FREE(occlusion->planes);
}
