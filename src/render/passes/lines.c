#include "render/passes/lines.h"

#include "base/sort.h"
#include "lanes/maths.h"
#include "render/clip.h"
#include "render/supersample.h"

enum { LINE_BATCH = 256, ROW_BATCH = 16 };

typedef struct LineDrawing {
    atomic_uint_least64_t *words;
    const View *view;
    const Target *target;
    const LineStyle *style;
    const Projection *projection;
    const Point *ends;
    int samples;
    bool blends; /* in place of the depth test */
    uint32_t background;
} LineDrawing;

/* Of two lines in a pixel, the nearer wins. A blended one has, in place of its depth, a byte with its alpha
 * at each of the four samples. There the more opaque line wins at each sample, and gives the colour. */
static uint64_t merge_words(uint64_t a, uint64_t b, bool blends)
{
    if (!blends || a == 0)
        return MAX(a, b);
    uint64_t word = MAX((uint32_t)a, (uint32_t)b);
    for (uint64_t byte = (uint64_t)255 << 32; byte; byte <<= 8)
        word |= MAX(a & byte, b & byte);
    return word;
}

/* The colour of a blended word, with the mean alpha of its samples. */
static uint32_t resolve_word(uint64_t word)
{
    uint32_t most = (uint32_t)word >> 24;
    uint32_t sum = (uint32_t)((word >> 32 & 255) + (word >> 40 & 255) + (word >> 48 & 255) + (word >> 56));
    return pixel_scale((uint32_t)word, (255 * sum + 2 * most) / MAX(4 * most, 1));
}

static void plot(const LineDrawing *job, int x, int y, uint64_t word)
{
    const Image *image = &job->target->image;
    if (x < 0 || y < 0 || x >= image->width || y >= image->height)
        return;
    atomic_uint_least64_t *pixel = &job->words[(size_t)y * (size_t)image->width + (size_t)x];
    uint_least64_t held = atomic_load_explicit(pixel, memory_order_relaxed);
    for (uint64_t merged; (merged = merge_words(held, word, job->blends)) != held;)
        if (atomic_compare_exchange_weak(pixel, &held, merged))
            break;
}

static uint32_t pixel_mix(uint32_t from, uint32_t to, double fraction)
{
    uint32_t part = (uint32_t)(fraction * 255 + 0.5);
    return from == to ? from : pixel_scale(from, 255 - part) + pixel_scale(to, part);
}

/* Where a pixel's four samples lie along a line's longer axis, and beside a parallel through the centre. */
typedef struct LineSamples {
    Floats along, aside;
    float half_width;
} LineSamples;

static LineSamples line_samples(double slope, double half_width, bool steep)
{
    LineSamples samples = {.half_width = (float)half_width};
    for (int i = 0; i < 4; i++) {
        samples.along[i] = (float)(steep ? ROTATED_GRID[i].y : ROTATED_GRID[i].x) / SUBPIXELS;
        samples.aside[i] = (float)(steep ? ROTATED_GRID[i].x : ROTATED_GRID[i].y) / SUBPIXELS -
                           (float)slope * samples.along[i];
    }
    return samples;
}

/* A byte for each of a pixel's four samples, which is 1 if the line covers it. Measured from
 * the pixel's centre, the line passes at `gap`, and runs from `first` to `last`. */
static uint32_t samples_covered(const LineSamples *samples, float gap, float first, float last)
{
    Mask inside = floats_at_most(floats(first), samples->along) &
                  floats_at_most(samples->along, floats(last)) &
                  floats_less(floats_abs(samples->aside - gap), floats(samples->half_width));
    /* The product moves bit i to bit 8 i. */
    return mask_bits(inside) * 0x204081 & 0x01010101;
}

/* An edge lies on its faces, which may rise steeply toward the eye on either side of it. So it is hidden only
 * if all four pixels about its middle are nearer. */
static bool is_hidden(const LineDrawing *job, double x, double y, float inverse_depth)
{
    const Image *image = &job->target->image;
    for (int i = 0; i < 4; i++) {
        size_t column = (size_t)CLAMP(x + (i & 1), 0, image->width - 1);
        size_t row = (size_t)CLAMP(y + (i >> 1), 0, image->height - 1);
        if (job->target->inverse_depth[row * (size_t)image->width + column] <= inverse_depth)
            return false;
    }
    return true;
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
    double slope = (aside[1] - aside[0]) / length;
    double half = job->style->width / 2 * hypot(1, slope);
    double margin = job->samples == 1 ? 0 : 0.5;
    double reach = half + margin;
    LineSamples samples = line_samples(slope, half, steep);
    double low = MIN(along[0], along[1]);
    double high = MAX(along[0], along[1]);
    int last =
        MIN((int)floor(high + margin), (steep ? job->target->image.height : job->target->image.width) - 1);
    for (int step = MAX((int)ceil(low - margin), 0); step <= last; step++) {
        double t = (step - along[0]) / length;
        double middle = aside[0] + t * (aside[1] - aside[0]);
        t = CLAMP(t, 0, 1);
        double inverse_depth = ends[0].inverse_depth + t * (ends[1].inverse_depth - ends[0].inverse_depth);
        double fraction = job->view->perspective ? t * ends[1].inverse_depth / inverse_depth : t;
        uint32_t color = pixel_mix(colors[0], colors[1],
                                   CLAMP(fractions[0] + fraction * (fractions[1] - fractions[0]), 0, 1));
        float lifted =
            (float)(inverse_depth + job->style->lift * (job->view->perspective ? inverse_depth : 1));
        if (job->style->is_hidden_by_depth &&
            is_hidden(job, steep ? middle : step, steep ? step : middle, lifted))
            continue;
        uint32_t key = key_of_float(lifted);
        /* Truncating a positive number rounds it down. */
        for (int side = (int)MAX(middle - reach + 0.999999, 0); side < middle + reach; side++) {
            uint32_t covered = job->samples == 1 ? 0x01010101
                                                 : samples_covered(&samples, (float)(middle - side),
                                                                   (float)(low - step), (float)(high - step));
            if (covered)
                plot(job, steep ? side : step, steep ? step : side,
                     (uint64_t)(job->blends ? covered * (color >> 24) : key) << 32 | color);
        }
    }
}

static void draw_lines(void *context, size_t first, size_t end, UNUSED int worker)
{
    const LineDrawing *job = context;
    for (size_t line = first; line < end; line++)
        draw_line(job, &job->ends[2 * line]);
}

/* Moves the lines from the words into the target. */
static void write_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const LineDrawing *job = context;
    size_t width = (size_t)job->target->image.width;
    float *depths = job->target->inverse_depth;
    for (size_t y = first; y < end; y++) {
        uint32_t *row = image_row(&job->target->image, (int)y);
        if (!job->target->has_backdrop)
            image_fill(&(Image){row, (int)width, 1, width}, job->background);
        for (size_t x = 0, at = y * width; x < width; x++, at++) {
            uint64_t word = atomic_load_explicit(&job->words[at], memory_order_relaxed);
            if (!word)
                continue;
            atomic_store_explicit(&job->words[at], 0, memory_order_relaxed);
            float inverse_depth = float_of_key((uint32_t)(word >> 32));
            if (job->blends) {
                row[x] = pixel_over(resolve_word(word), row[x]);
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
    LineDrawing job = {words->items, &frame->view, target, style, .samples = 1};
    for (size_t i = 0; i < frame->draws.count; i++) {
        const DrawView *draw = &frame->draws.items[i];
        job.projection = &draw->projection;
        job.ends = draw->geometry->line_ends.items;
        pool_run(pool, draw->geometry->line_ends.count / 2, LINE_BATCH, draw_lines, &job);
    }
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, write_rows, &job);
    return true;
}

bool lines_blend(LineWords *words, const Frame *frame, const Points *ends, const LineStyle *style,
                 const Target *target, Pool *pool)
{
    if (!make_room(words, &target->image))
        return false;
    const View *view = &frame->view;
    LineDrawing job = {
        words->items,     view, target, style, &view->projection, ends->items, frame->plan.msaa_samples, true,
        frame->background};
    pool_run(pool, ends->count / 2, LINE_BATCH, draw_lines, &job);
    pool_run(pool, (size_t)target->image.height, ROW_BATCH, write_rows, &job);
    return true;
}
