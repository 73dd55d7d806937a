#include "app/tools/replay.h"

#include "base/clock.h"
#include "render/textbook/fill.h"

#define PASSED_INK 0xff7be07bu
#define HIDDEN_INK 0xffff5a4fu

static const double FIRST_SPANS_A_SECOND = 12;
static const double DOUBLING_SECONDS = 2;
static const double LONGEST_FRAME_SECONDS = 0.02;

static void note_pixel(void *context, const Watched *pixel)
{
    Replay *replay = context;
    replay->painted_by.items[(size_t)pixel->y * (size_t)replay->drawn.width + (size_t)pixel->x] =
        (uint32_t)replay->triangles_taken;
}

static Spot spot_of(const ScreenValues *point)
{
    return (Spot){point->x / SUBPIXELS + 0.5, point->y / SUBPIXELS + 0.5};
}

typedef struct Listing {
    Replay *replay;
    ScreenValues corners[3];
} Listing;

static void note_span(void *context, const Span *span)
{
    Listing *listing = context;
    ReplaySpan own = {span->y, span->first, span->end};
    for (int i = 0; i < 2; i++) {
        own.edges[i][0] = spot_of(span->edges[i].top);
        own.edges[i][1] = spot_of(span->edges[i].bottom);
    }
    for (int i = 0; i < 3; i++)
        own.corners[i] = spot_of(&listing->corners[i]);
    listing->replay->is_finished |= !ARRAY_PUSH(listing->replay->spans, own);
}

static void take_triangle(Replay *replay)
{
    uint32_t triangle = replay->scanline.order.items[replay->triangles_taken++].item;
    ScreenTriangle clipped_triangles[MAX_CLIPPED];
    replay->spans.count = replay->spans_shown = 0;
    for (int i = 0, count = scanline_project(replay->scanline.frame, triangle, clipped_triangles); i < count;
         i++) {
        const ScreenPoint *c = clipped_triangles[i].corner;
        Listing listing = {replay, {{c[0].x, c[0].y}, {c[1].x, c[1].y}, {c[2].x, c[2].y}}};
        scanline_fill(listing.corners, replay->drawn.width, replay->drawn.height, note_span, &listing);
    }
    if (replay->spans.count > 0)
        scanline_triangle(&replay->scanline, triangle);
}

static void show_next_span(Replay *replay)
{
    while (replay->spans_shown == replay->spans.count &&
           replay->triangles_taken < replay->scanline.order.count)
        take_triangle(replay);
    replay->is_finished |= replay->spans_shown == replay->spans.count;
    if (replay->is_finished) {
        if (scanline_sort_glass(&replay->scanline))
            image_copy(&replay->shown, &replay->drawn);
        return;
    }
    const ReplaySpan *span = &replay->spans.items[replay->spans_shown++];
    memcpy(image_row(&replay->shown, span->y) + span->first, image_row(&replay->drawn, span->y) + span->first,
           (size_t)(span->end - span->first) * sizeof(uint32_t));
    replay->steps++;
}

bool replay_restart(Replay *replay, Stage *stage)
{
    Shot shot = stage->shot;
    shot.settings.renderer = RENDERER_SCANLINE;
    shot.settings.no_background = false;
    int width = stage->screen.width;
    int height = stage->screen.height;
    Error error;
    if (!replay->renderer)
        replay->renderer = renderer_create(stage->composer.pool, SIMD_AUTO);
    const Frame *frame =
        replay->renderer ? renderer_prepare(replay->renderer, &shot, FOR_PROBE, width, height, 0, 0) : NULL;
    replay->scanline.watcher = note_pixel;
    replay->scanline.context = replay;
    replay->triangles_taken = replay->spans.count = replay->spans_shown = replay->steps =
        replay->painted_by.count = 0;
    replay->seconds = replay->steps_due = 0;
    replay->is_finished = !frame || !image_resize(&replay->drawn, width, height, &error) ||
                          !image_resize(&replay->shown, width, height, &error) ||
                          !indices_pad(&replay->painted_by, (size_t)width * (size_t)height, 0) ||
                          !scanline_begin(&replay->scanline, frame,
                                          &(Target){.image = replay->drawn,
                                                    .has_backdrop = renderer_draw_backdrop(
                                                        replay->renderer, &shot.settings, &replay->drawn)}) ||
                          !scanline_order(&replay->scanline);
    replay->is_running = !replay->is_finished;
    stage->moved_until = stage->now;
    if (replay->is_running)
        image_copy(&replay->shown, &replay->drawn);
    return replay->is_running;
}

void replay_stop(Replay *replay)
{
    renderer_destroy(replay->renderer);
    scanline_free(&replay->scanline);
    image_free(&replay->drawn);
    image_free(&replay->shown);
    free(replay->painted_by.items);
    free(replay->spans.items);
    *replay = (Replay){0};
}

void replay_pause(Replay *replay, Stage *stage)
{
    replay->is_running = !replay->is_running && !replay->is_finished;
    stage->moved_until = stage->now;
    stage_stale(stage, replay->is_finished ? STALE_PICTURE : STALE_OVERLAYS);
}

void replay_advance(Replay *replay, Stage *stage, double seconds)
{
    /* The frame may be of a scene that has since changed. */
    if (stage->stale >= STALE_PICTURE)
        return;
    replay->seconds += seconds;
    replay->steps_due += seconds * FIRST_SPANS_A_SECOND * exp2(MIN(replay->seconds / DOUBLING_SECONDS, 20));
    for (double until = clock_seconds() + LONGEST_FRAME_SECONDS;
         replay->steps_due >= 1 && !replay->is_finished; replay->steps_due -= 1) {
        show_next_span(replay);
        if (replay->steps % 256 == 0 && clock_seconds() > until)
            replay->steps_due = 1;
    }
    replay->is_running = !replay->is_finished;
    stage_stale(stage, STALE_OVERLAYS);
}

void replay_step(Replay *replay, Stage *stage, int step)
{
    bool is_stale = stage->stale >= STALE_PICTURE;
    size_t wanted = is_stale ? step > 0 : step > 0 ? replay->steps + 1 : MAX(replay->steps, 1) - 1;
    /* Pixels cannot be unpainted, so the way back leads through the start. */
    if ((step < 0 || is_stale) && !replay_restart(replay, stage))
        return;
    while (replay->steps < wanted && !replay->is_finished)
        show_next_span(replay);
    replay->is_running = false;
    replay->seconds = 0;
    stage->stale = STALE_OVERLAYS;
}

/* NULL before the first and after the last. */
static const ReplaySpan *span_in_hand(const Replay *replay)
{
    return replay->spans_shown > 0 && !replay->is_finished ? &replay->spans.items[replay->spans_shown - 1]
                                                           : NULL;
}

static bool has_passed(const Replay *replay, int x, int y)
{
    return replay->painted_by.items[(size_t)y * (size_t)replay->drawn.width + (size_t)x] ==
           replay->triangles_taken;
}

void replay_draw_marks(const Replay *replay, const Desk *desk)
{
    const ReplaySpan *span = span_in_hand(replay);
    if (!span)
        return;
    canvas_box(desk->screen, (Spot){0, span->y}, desk->screen->width, 1, 0, 0x40404040);
    for (int i = 0; i < 3; i++)
        canvas_line(desk->screen, span->corners[i], span->corners[(i + 1) % 3], 1, CARD_FAINT);
    for (int i = 0; i < 2; i++)
        desk_stroke(desk, span->edges[i][0], span->edges[i][1], 0.14, CARD_ACCENT);
    for (int x = span->first; x < span->end; x++)
        canvas_box(desk->screen, (Spot){x, span->y}, 1, MAX(desk->size / 6, 1), 0,
                   has_passed(replay, x, span->y) ? PASSED_INK : HIDDEN_INK);
}

void replay_draw_card(const Replay *replay, const Stage *stage, Desk *desk)
{
    const ReplaySpan *span = span_in_hand(replay);
    bool painter = stage->shot.settings.visibility == VISIBILITY_PAINTER;
    Card card = {.inks = {CARD_ACCENT, CARD_INK}, .least_width = 17 * desk->size};
    Path text = path_format("%zu of %zu", replay->triangles_taken, replay->scanline.order.count);
    card_add(&card, "Triangle", text.text, "");
    card_add(&card, "Order", painter ? "the painter's, far to near" : "the file's, with a depth test", "");
    if (span) {
        int passed = 0;
        for (int x = span->first; x < span->end; x++)
            passed += has_passed(replay, x, span->y);
        text = path_format("row %d, columns %d to %d", span->y, span->first, span->end - 1);
        card_add(&card, "Span", text.text, "");
        card_add(&card, "Active edges", "yellow", "");
        text = path_format("%d", passed);
        card_add(&card, "Painted", text.text, "")->ink = PASSED_INK;
        text = path_format("%d", span->end - span->first - passed);
        if (!painter)
            card_add(&card, "Hidden", text.text, "")->ink = HIDDEN_INK;
    }
    CardRow *row = card_add(
        &card, replay->is_finished ? "W: again; Esc: leave" : "W: pause;  , .  step; Esc: leave", "", "");
    row->is_heading = true;
    row->ink = CARD_FAINT;
    card_draw(&card, desk, TOP_RIGHT, NULL);
}
