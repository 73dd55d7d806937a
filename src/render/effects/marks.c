#include "render/effects/marks.h"

#include "base/sort.h"
#include "render/effects/grid.h"
#include "render/tiled/pixels.h"

enum { POINT_BATCH = 512, LINE_BATCH = 256, ROW_BATCH = 16, MANY_POINTS = 1000 };

/* Marks are sized for a picture this high, and grow with it. */
static const double USUAL_HEIGHT = 800;

typedef struct Job {
    atomic_uint_least64_t *pixels;
    const Frame *frame;
    const Settings *settings;
    const Target *target;
    const Point *ends;
    bool own_colors;      /* the ends are not the model's */
    double size;          /* a line's width or a point's side, in pixels */
    double lift;          /* toward the eye, in pixels, so that a mark on a surface is not lost in it */
    uint32_t plain_color; /* for the model's marks that have none */
    float middle_depth, radius;
} Job;

INLINE void plot(const Job *job, int x, int y, double inverse_depth, uint32_t color)
{
    const View *view = &job->frame->view;
    const Image *image = &job->target->image;
    if (x < 0 || y < 0 || x >= image->width || y >= image->height)
        return;
    inverse_depth += job->lift * (view->perspective ? inverse_depth : 1);
    uint_least64_t word = (uint64_t)key_of_float((float)inverse_depth) << 32 | color;
    atomic_uint_least64_t *pixel = &job->pixels[(size_t)y * (size_t)image->width + (size_t)x];
    uint_least64_t held = atomic_load_explicit(pixel, memory_order_relaxed);
    while (held < word && !atomic_compare_exchange_weak(pixel, &held, word))
        continue;
}

static uint32_t mark_color(const Job *job, uint32_t own)
{
    return job->own_colors || (own && !job->settings->color.given) ? own : job->plain_color;
}

static uint32_t plain_color(const Settings *settings)
{
    if (settings->color.given)
        return pixel_pack(optional_triple(settings->color), 1);
    return pixel_pack(double3_scale(double3_of(material_default().color),
                                    settings_background_is_light(settings) ? 0.45 : 1),
                      1);
}

/* A point with a normal is lit on the side that faces the eye. One with neither normal nor colour darkens
 * with distance, or a cloud of them would be a flat blot. */
static Ints shade_points(const Job *job, const Point *points, Ints numbers, Vec3s position, Floats depth)
{
    const Frame *frame = job->frame;
    Ints own = ints_gather(&points->color, numbers * (int32_t)(sizeof *points / 4));
    Ints base = ints_select(ints_equal(own, ints(0)) | mask_first(job->settings->color.given ? LANES : 0),
                            ints((int32_t)job->plain_color), own);
    if (frame->lighting.unlit)
        return base;
    Vec3s color = unpack_rgb(base);
    Vec3s normal = vec3s_of_rows(fetch_rows(&points->normal, numbers, sizeof *points / 4));
    Mask has_normal = floats_less(floats(0), vec3s_dot(normal, normal));

    Floats fade = floats_clamp(0.8f - (depth - job->middle_depth) * (0.6f / job->radius), 0.5f, 1.15f);
    Ints plain = ints_select(ints_equal(own, ints(0)), pack_opaque(vec3s_scale(color, fade)), base);
    if (!mask_any(has_normal))
        return plain;
    Mask away = floats_less(vec3s_dot(normal, way_to_eye(&frame->lighting, position)), floats(0));
    normal = vec3s_scale(normal, floats_select(away, floats(-1), floats(1)));
    Lit lit = light_point(&frame->lighting, &frame->surfaces.items[0], position, normal);
    return ints_select(has_normal, pack_opaque(apply_light(color, lit)), plain);
}

static void draw_points(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    int side = (int)job->size;
    const Image *image = &job->target->image;
    /* All are projected, and their pixels asked for, before any is plotted. */
    int32_t lefts[POINT_BATCH];
    int32_t tops[POINT_BATCH];
    uint32_t colors[POINT_BATCH];
    float inverse_depth[POINT_BATCH];
    const Point *points = job->frame->scene->points.items + first;
    for (size_t i = 0; i < end - first; i += LANES) {
        Ints numbers = numbers_from(i, end - first);
        Vec3s position = vec3s_of_rows(fetch_rows(points, numbers, sizeof *points / 4));
        ScreenPoints screen = project(&job->frame->view, position);
        Boxes corner = boxes_between(screen.x - side * SUBPIXELS / 2, screen.y - side * SUBPIXELS / 2,
                                     screen.x, screen.y);
        ints_store(lefts + i, corner.left);
        ints_store(tops + i, corner.top);
        ints_store(colors + i, shade_points(job, points, numbers, position, screen.depth));
        floats_store(inverse_depth + i, screen.inverse_depth);
        for (int lane = 0; lane < LANES; lane++)
            __builtin_prefetch(job->pixels + CLAMP(corner.top[lane], 0, image->height - 1) * image->width +
                               CLAMP(corner.left[lane], 0, image->width - 1));
    }
    for (size_t i = 0; i < end - first; i++)
        for (int y = 0; y < side && inverse_depth[i] != NEEDS_CLIPPING; y++)
            for (int x = 0; x < side; x++)
                plot(job, lefts[i] + x, tops[i] + y, inverse_depth[i], colors[i]);
}

static uint32_t pixel_mix(uint32_t from, uint32_t to, double share)
{
    uint32_t part = (uint32_t)(share * 255 + 0.5);
    return from == to ? from : pixel_scale(from, 255 - part) + pixel_scale(to, part);
}

/* Steps along the line's longer axis, and at each step covers its width along the other. */
static void draw_line(const Job *job, const Point *from, const Point *to)
{
    ScreenPoint ends[2];
    double shares[2];
    if (!clip_line(&job->frame->view, double3_of(from->position), double3_of(to->position), ends, shares))
        return;
    bool steep = abs(ends[1].y - ends[0].y) > abs(ends[1].x - ends[0].x);
    double along[2];
    double aside[2];
    for (int i = 0; i < 2; i++) {
        along[i] = (double)(steep ? ends[i].y : ends[i].x) / SUBPIXELS;
        aside[i] = (double)(steep ? ends[i].x : ends[i].y) / SUBPIXELS;
    }
    double length = along[1] - along[0];
    if (length == 0)
        return;
    double half = job->size / 2 * hypot(1, (aside[1] - aside[0]) / length);
    uint32_t colors[2] = {mark_color(job, from->color), mark_color(job, to->color)};
    int last = MIN((int)floor(MAX(along[0], along[1])),
                   (steep ? job->target->image.height : job->target->image.width) - 1);
    for (int step = MAX((int)ceil(MIN(along[0], along[1])), 0); step <= last; step++) {
        double t = (step - along[0]) / length;
        double middle = aside[0] + t * (aside[1] - aside[0]);
        double inverse_depth = ends[0].inverse_depth + t * (ends[1].inverse_depth - ends[0].inverse_depth);
        double share = job->frame->view.perspective ? t * ends[1].inverse_depth / inverse_depth : t;
        uint32_t color =
            pixel_mix(colors[0], colors[1], CLAMP(shares[0] + share * (shares[1] - shares[0]), 0, 1));
        for (int side = (int)ceil(middle - half); side < middle + half; side++)
            plot(job, steep ? side : step, steep ? step : side, inverse_depth, color);
    }
}

static void draw_lines(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    for (size_t line = first; line < end; line++)
        draw_line(job, &job->ends[2 * line], &job->ends[2 * line + 1]);
}

/* The grid hides nothing, so it leaves no inverse depth. */
static void blend_rows(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    size_t width = (size_t)job->target->image.width;
    for (size_t y = first; y < end; y++) {
        uint32_t *row = image_row(&job->target->image, (int)y);
        atomic_uint_least64_t *words = job->pixels + y * width;
        for (size_t x = 0; x < width; x++) {
            uint64_t word = atomic_load_explicit(&words[x], memory_order_relaxed);
            if (word) {
                row[x] = pixel_over((uint32_t)word, row[x]);
                atomic_store_explicit(&words[x], 0, memory_order_relaxed);
            }
        }
    }
}

/* Leaves the words zero again, ready for the next pass. */
static void resolve_rows(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    size_t width = (size_t)job->target->image.width;
    for (size_t y = first; y < end; y++) {
        uint32_t *row = image_row(&job->target->image, (int)y);
        float *inverse_depth = job->target->inverse_depth + y * width;
        atomic_uint_least64_t *words = job->pixels + y * width;
        for (size_t x = 0; x < width; x++) {
            uint64_t word = atomic_load_explicit(&words[x], memory_order_relaxed);
            row[x] = word ? (uint32_t)word : row[x];
            inverse_depth[x] = word ? float_of_key((uint32_t)(word >> 32)) : INFINITELY_FAR;
            if (word)
                atomic_store_explicit(&words[x], 0, memory_order_relaxed);
        }
    }
}

/* Eye-dome lighting, which gives a bare cloud its shape: a pixel darkens by how far it lies behind its
 * neighbours. */
static void darken_hollows(void *context, size_t first, size_t end, int worker)
{
    (void)worker;
    const Job *job = context;
    const Image *image = &job->target->image;
    int reach = (int)job->size;
    for (int y = (int)first; y < (int)end; y++) {
        const float *row = job->target->inverse_depth + (size_t)y * (size_t)image->width;
        const float *above = row - (ptrdiff_t)MIN(reach, y) * image->width;
        const float *below = row + (ptrdiff_t)MIN(reach, image->height - 1 - y) * image->width;
        for (int x = 0; x < image->width; x++) {
            if (row[x] == INFINITELY_FAR)
                continue;
            float around[] = {above[x], below[x], row[MAX(x - reach, 0)],
                              row[MIN(x + reach, image->width - 1)]};
            double behind = 0;
            for (int i = 0; i < 4; i++)
                behind += MAX(around[i] - row[x], 0);
            double slope = behind / (job->lift * reach * (job->frame->view.perspective ? row[x] : 1));
            uint32_t *pixel = image_row(image, y) + x;
            *pixel = (pixel_scale(*pixel, (uint32_t)(90 + 165 / (1 + 0.5 * slope))) & 0xffffff) |
                     (*pixel & 0xff000000);
        }
    }
}

static bool is_bare_cloud(const Scene *scene, const Settings *settings)
{
    const Point *first = scene->points.items;
    return scene->points.count >= MANY_POINTS && scene->triangle_count == 0 && !settings->unlit &&
           first->color == 0 && double3_length(double3_of(first->normal)) == 0;
}

/* Few points must be large to be found, and many must be small to show detail. */
static double point_side(size_t count, double scale)
{
    double side = scale * CLAMP(1500 / sqrt((double)count + 1), 1, 5);
    return MAX(round(side), count < MANY_POINTS ? 3 : 1);
}

static bool make_room(MarkLayer *layer, const Image *image)
{
    size_t pixels = (size_t)image->width * (size_t)image->height;
    if (pixels > layer->pixels.capacity) {
        ARRAY_FREE(layer->pixels);
        layer->pixels.items = memory_new(pixels, sizeof *layer->pixels.items);
        layer->pixels.capacity = layer->pixels.items ? pixels : 0;
    }
    return layer->pixels.items != NULL;
}

static double mark_scale(const View *view)
{
    return 2.0 * view->half_height / SUBPIXELS / USUAL_HEIGHT;
}

bool marks_draw_grid(MarkLayer *layer, const Frame *frame, const Settings *settings, const Target *target,
                     Pool *pool)
{
    if (!make_room(layer, &target->image) || !grid_lines(frame->scene, settings, &layer->grid))
        return false;
    Job job = {layer->pixels.items,
               frame,
               settings,
               target,
               layer->grid.items,
               true,
               MAX(mark_scale(&frame->view), 1)};
    pool_run(pool, layer->grid.count / 2, LINE_BATCH, draw_lines, &job);
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, blend_rows, &job);
    return true;
}

bool marks_draw(MarkLayer *layer, const Frame *frame, const Settings *settings, const Target *target,
                Pool *pool)
{
    const Scene *scene = frame->scene;
    if (!make_room(layer, &target->image))
        return false;
    double scale = mark_scale(&frame->view);
    double pixel = SUBPIXELS / double3_length(double3_of(frame->view.axis[ROW_Y]));
    Job job = {layer->pixels.items,
               frame,
               settings,
               target,
               scene->line_ends.items,
               false,
               MAX(1.5 * scale, 1),
               2 * pixel,
               plain_color(settings),
               (float)view_rows(&frame->view, box_centre(scene->bounds)).z,
               (float)scene_radius(scene)};
    pool_run(pool, scene->line_ends.count / 2, LINE_BATCH, draw_lines, &job);
    job.size = point_side(scene->points.count, scale);
    pool_run(pool, scene->points.count, POINT_BATCH, draw_points, &job);
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, resolve_rows, &job);
    pool_run(pool, is_bare_cloud(scene, settings) ? (size_t)target->image.height : 0, ROW_BATCH,
             darken_hollows, &job);
    return true;
}

void marks_free(MarkLayer *layer)
{
    free(layer->pixels.items);
    free(layer->grid.items);
}
