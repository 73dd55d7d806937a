#include "render/passes/lines.h"

#include "base/sort.h"
#include "render/clip.h"

enum { LINE_BATCH = 256, ROW_BATCH = 16 };

typedef struct LineDrawing {
    atomic_uint_least64_t *words;
    const View *view;
    const Target *target;
    const LineStyle *style;
    const Projection *projection;
    const Point *ends;
} LineDrawing;

static void plot(const LineDrawing *job, int x, int y, double inverse_depth, uint32_t color)
{
    const Image *image = &job->target->image;
    if (x < 0 || y < 0 || x >= image->width || y >= image->height)
        return;
    inverse_depth += job->style->lift * (job->view->perspective ? inverse_depth : 1);
    uint_least64_t word = (uint64_t)key_of_float((float)inverse_depth) << 32 | color;
    atomic_uint_least64_t *pixel = &job->words[(size_t)y * (size_t)image->width + (size_t)x];
    uint_least64_t held = atomic_load_explicit(pixel, memory_order_relaxed);
    while (held < word && !atomic_compare_exchange_weak(pixel, &held, word))
        continue;
}

static uint32_t pixel_mix(uint32_t from, uint32_t to, double fraction)
{
    uint32_t part = (uint32_t)(fraction * 255 + 0.5);
    return from == to ? from : pixel_scale(from, 255 - part) + pixel_scale(to, part);
}

/* A digital differential analyser (DDA): steps along the line's longer axis, and at each step covers its
 * width along the other. */
static void draw_line(const LineDrawing *job, const Point points[2])
{
    ScreenPoint ends[2];
    double fractions[2];
    if (!clip_line(job->view, job->projection, double3_of(points[0].position), double3_of(points[1].position),
                   ends, fractions))
        return;
    bool steep = abs(ends[1].y - ends[0].y) > abs(ends[1].x - ends[0].x);
    double along[2];
    double aside[2];
    uint32_t colors[2];
    for (int i = 0; i < 2; i++) {
        along[i] = (double)(steep ? ends[i].y : ends[i].x) / SUBPIXELS;
        aside[i] = (double)(steep ? ends[i].x : ends[i].y) / SUBPIXELS;
        colors[i] = points[i].color && !job->style->is_plain ? points[i].color : job->style->plain_color;
    }
    double length = along[1] - along[0];
    if (length == 0)
        return;
    double half = job->style->width / 2 * hypot(1, (aside[1] - aside[0]) / length);
    int last = MIN((int)floor(MAX(along[0], along[1])),
                   (steep ? job->target->image.height : job->target->image.width) - 1);
    for (int step = MAX((int)ceil(MIN(along[0], along[1])), 0); step <= last; step++) {
        double t = (step - along[0]) / length;
        double middle = aside[0] + t * (aside[1] - aside[0]);
        double inverse_depth = ends[0].inverse_depth + t * (ends[1].inverse_depth - ends[0].inverse_depth);
        double fraction = job->view->perspective ? t * ends[1].inverse_depth / inverse_depth : t;
        uint32_t color = pixel_mix(colors[0], colors[1],
                                   CLAMP(fractions[0] + fraction * (fractions[1] - fractions[0]), 0, 1));
        for (int side = (int)ceil(middle - half); side < middle + half; side++)
            plot(job, steep ? side : step, steep ? step : side, inverse_depth, color);
    }
}

static void draw_lines(void *context, size_t first, size_t end, UNUSED int worker)
{
    const LineDrawing *job = context;
    for (size_t line = first; line < end; line++)
        draw_line(job, &job->ends[2 * line]);
}

/* Moves the lines from the words into the target: through the depth test if it has a depth buffer, and else
 * by blending. */
static void write_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const LineDrawing *job = context;
    size_t width = (size_t)job->target->image.width;
    float *depths = job->target->inverse_depth;
    for (size_t y = first; y < end; y++) {
        uint32_t *row = image_row(&job->target->image, (int)y);
        for (size_t x = 0, at = y * width; x < width; x++, at++) {
            uint64_t word = atomic_load_explicit(&job->words[at], memory_order_relaxed);
            if (!word)
                continue;
            atomic_store_explicit(&job->words[at], 0, memory_order_relaxed);
            float inverse_depth = float_of_key((uint32_t)(word >> 32));
            if (!depths) {
                row[x] = pixel_over((uint32_t)word, row[x]);
            } else if (inverse_depth > depths[at]) {
                row[x] = (uint32_t)word;
                depths[at] = inverse_depth;
            }
        }
    }
}

static bool make_room(LineWords *words, const Image *image)
{
    size_t pixels = (size_t)image->width * (size_t)image->height;
    if (pixels > words->capacity) {
        ARRAY_FREE(*words);
        words->items = memory_new(pixels, sizeof *words->items);
        words->capacity = words->items ? pixels : 0;
    }
    return words->items != NULL;
}

bool lines_draw(LineWords *words, const Frame *frame, const LineStyle *style, const Target *target,
                Pool *pool)
{
    if (!make_room(words, &target->image))
        return false;
    LineDrawing job = {words->items, &frame->view, target, style};
    for (size_t i = 0; i < frame->draws.count; i++) {
        const DrawView *draw = &frame->draws.items[i];
        job.projection = &draw->projection;
        job.ends = draw->geometry->line_ends.items;
        pool_run(pool, draw->geometry->line_ends.count / 2, LINE_BATCH, draw_lines, &job);
    }
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, write_rows, &job);
    return true;
}

bool lines_blend(LineWords *words, const View *view, const Points *ends, double width, const Target *target,
                 Pool *pool)
{
    if (!make_room(words, &target->image))
        return false;
    LineDrawing job = {
        words->items,      view,       &(Target){.image = target->image}, &(LineStyle){.width = width},
        &view->projection, ends->items};
    pool_run(pool, ends->count / 2, LINE_BATCH, draw_lines, &job);
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, write_rows, &job);
    return true;
}
