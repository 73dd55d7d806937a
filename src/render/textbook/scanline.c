#include "render/textbook/scanline.h"

#include "render/textbook/fill.h"
#include "render/tiled/pixels.h"

enum { TRIANGLES_PER_REPORT = 256 };

/* One triangle on its way into the picture. */
typedef struct Drawing {
    const Frame *frame;
    const Image *image;
    float *inverse_depth;
    uint32_t *owners;
    uint32_t triangle;
    DepthPlane depth;
    Prepared prepared;
} Drawing;

/* Perspective bends a varying v on the screen, but leaves v / w and 1 / w straight. So those are what a
 * corner carries: each varying, less its value at the first corner, over w; and last 1 / w. */
static Sample corner_sample(const Drawing *drawing, const ScreenTriangle *piece, int corner)
{
    const Frame *frame = drawing->frame;
    const Varyings *corners = drawing->prepared.corners;
    double weight = drawing->prepared.weights[corner][0];
    Sample sample = {.x = piece->corner[corner].x, .y = piece->corner[corner].y};
    for (int k = 0; k < frame->varying_count; k++)
        sample.values[k] =
            (corners[corner].slot[frame->varyings[k]][0] - corners[0].slot[frame->varyings[k]][0]) * weight;
    sample.values[frame->varying_count] = weight;
    return sample;
}

static void interpolate_along_span(const Drawing *drawing, const Span *span, int x, Varyings *at, int lane)
{
    const Frame *frame = drawing->frame;
    Sample sample = vector_lerp(&span->left, &span->right, ALONG_X, x * SUBPIXELS, frame->varying_count + 1);
    double w = 1 / sample.values[frame->varying_count];
    for (int k = 0; k < frame->varying_count; k++) {
        int slot = frame->varyings[k];
        at->slot[slot][lane] = (float)(drawing->prepared.corners[0].slot[slot][0] + sample.values[k] * w);
    }
}

static bool passes_depth_test(const Drawing *drawing, size_t pixel, float inverse_depth)
{
    if (inverse_depth == drawing->inverse_depth[pixel] && drawing->owners[pixel] != NO_INDEX)
        return frame_wins_tie(drawing->frame, drawing->triangle, drawing->owners[pixel]);
    return inverse_depth > drawing->inverse_depth[pixel];
}

/* Shaders take a vector of pixels, so a span is drawn a few pixels at a time. */
static void draw_pixels(const Drawing *drawing, const Span *span, int first, int count)
{
    const Frame *frame = drawing->frame;
    size_t start = (size_t)span->y * (size_t)drawing->image->width + (size_t)first;
    Floats x = to_floats(lane_numbers() + first);
    Floats y = floats((float)span->y);
    Floats inverse_depth = inverse_depth_at(&drawing->depth, x, y);

    Ints passed = ints(0);
    for (int i = 0; i < count; i++)
        passed[i] = passes_depth_test(drawing, start + (size_t)i, inverse_depth[i]);
    Mask covered = ints_equal(passed, ints(1));
    if (!mask_any(covered))
        return;

    Fragments fragments = {0};
    Ints pixels = ints(0);
    uint32_t *row = image_row(drawing->image, span->y) + first;
    for (int i = 0; i < count; i++) {
        interpolate_along_span(drawing, span, first + i, &fragments.at, i);
        pixels[i] = (int32_t)row[i];
    }
    /* Texture coordinates, with their slopes for mipmaps, come from planes; see planes.h. */
    interpolate(frame, planes_in_lanes(&drawing->prepared), 0, x, y, &fragments);
    unsigned hiding =
        mask_bits(paint_pixels(frame, frame_surface(frame, drawing->triangle), &fragments, covered, &pixels));

    for (int i = 0; i < count; i++) {
        row[i] = (uint32_t)pixels[i];
        /* The painter keeps no depth: only points and lines can be in front of a triangle. */
        if (hiding >> i & 1 && !frame->painter) {
            drawing->inverse_depth[start + (size_t)i] = inverse_depth[i];
            drawing->owners[start + (size_t)i] = drawing->triangle;
        }
    }
}

static void draw_span(void *drawing, const Span *span)
{
    for (int x = span->first; x < span->end; x += LANES)
        draw_pixels(drawing, span, x, MIN(span->end - x, LANES));
}

static void draw_piece(Drawing *drawing, const ScreenTriangle *piece)
{
    const Frame *frame = drawing->frame;
    ScreenPoints screen[3];
    Floats area = piece_on_screen(piece, screen);
    if (!mask_any(faces_shown(frame, area)))
        return;
    drawing->triangle = piece->triangle;
    drawing->depth = depth_plane(&frame->view, frame->painter, screen, area);
    prepare_piece(frame, piece, &drawing->prepared);
    Sample corners[3] = {corner_sample(drawing, piece, 0), corner_sample(drawing, piece, 1),
                         corner_sample(drawing, piece, 2)};
    scanline_fill(corners, frame->varying_count + 1, drawing->image->width, drawing->image->height, draw_span,
                  drawing);
}

static bool clear(Scanline *scanline, const Frame *frame, const Target *target)
{
    size_t pixels = (size_t)target->image.width * (size_t)target->image.height;
    if (!ARRAY_RESIZE(scanline->owners, pixels) || !ARRAY_RESIZE(scanline->inverse_depth, pixels))
        return false;
    for (size_t i = 0; i < pixels; i++) {
        scanline->owners.items[i] = NO_INDEX;
        scanline->inverse_depth.items[i] = INFINITELY_FAR;
    }
    if (!target->inverse_depth)
        image_fill(&target->image, frame->background);
    return true;
}

bool scanline_draw(Scanline *scanline, const Frame *frame, const Target *target, Pool *pool)
{
    if (!clear(scanline, frame, target) || !order_triangles(&scanline->order, frame, target, true, pool))
        return false;
    Drawing drawing = {.frame = frame,
                       .image = &target->image,
                       .inverse_depth =
                           target->inverse_depth ? target->inverse_depth : scanline->inverse_depth.items,
                       .owners = scanline->owners.items};
    const KeyedList *triangles = &scanline->order.triangles;
    for (size_t i = 0; i < triangles->count; i++) {
        if (i % TRIANGLES_PER_REPORT == 0 && !progress_report(target->progress, target->done))
            return false;
        ScreenTriangle pieces[MAX_CLIPPED];
        int count = triangle_pieces(frame, triangles->items[i].item, pieces);
        for (int p = 0; p < count; p++)
            draw_piece(&drawing, &pieces[p]);
    }
    return true;
}

void scanline_free(Scanline *scanline)
{
    order_free(&scanline->order);
    free(scanline->inverse_depth.items);
    free(scanline->owners.items);
}
