#include "app/tools/ruler.h"

#include "render/inspect/pick.h"

/* In usual pixels. */
static const double SNAP_REACH = 9;

static bool point_at_pointer(const Stage *stage, Double3 *point)
{
    Pointer pointer = stage_pointer(stage);
    Hit hit = {0};
    bool found =
        pick_snapped(stage->composer.renderer, &pointer.panel.shot, pointer.panel.width, pointer.panel.height,
                     pointer.x, pointer.y, (int)stage_pixels(stage, SNAP_REACH), &hit);
    *point = hit.point;
    return found;
}

/* Less than floats can tell is nothing. */
static Path length_text(const Stage *stage, double length)
{
    const char *unit = stage->document->asset.unit;
    const Scene *scene = stage->shot.scene;
    return path_format("%.6g%s%s",
                       fabs(length) * scene->placement.scale < 1e-6 * scene_radius(scene) ? 0 : length,
                       unit ? " " : "", unit ? unit : "");
}

void ruler_click(Ruler *ruler, Stage *stage)
{
    Double3 point;
    if (!point_at_pointer(stage, &point)) {
        stage_notice(stage, "That is not on the model");
        return;
    }
    ruler->count %= 2;
    ruler->ends[ruler->count++] = point;
    stage_stale(stage, STALE_OVERLAYS);
    if (ruler->count == 1)
        return;
    Double3 offset = double3_sub(ruler->ends[1], ruler->ends[0]);
    Path texts[] = {length_text(stage, double3_length(offset)), length_text(stage, offset.x),
                    length_text(stage, offset.y), length_text(stage, offset.z)};
    Path line = path_format("Distance %s", texts[0].text);
    Path parts = path_format("ΔX %s, ΔY %s, ΔZ %s", texts[1].text, texts[2].text, texts[3].text);
    stage_log(stage, line.text);
    stage_log(stage, parts.text);
}

/* Parts that touch share one cut face, so their outlines show where each wall ends. */
static void draw_outlines(const Stage *stage, const Desk *desk, const Panel *panel)
{
    enum { MOST_SEGMENTS = 20000 };
    Renderer *renderer = stage->composer.renderer;
    const Frame *frame =
        renderer_prepare(renderer, &panel->shot, FOR_VISIBILITY, panel->width, panel->height, 0, 0);
    const Section *section = frame ? renderer_section(renderer) : NULL;
    if (!section || section->outline.count > MOST_SEGMENTS)
        return;
    Double3 sight =
        double3_step(double3_of(frame->view.eye), double3_of(section_point(section, (Float2){{0}})),
                     -(double)frame->view.perspective);
    if (double3_dot(sight, axis_direction(section->plane.axis)) <= 0)
        return;
    for (size_t i = 0; i < section->outline.count; i++) {
        Spot spots[2];
        bool shows = true;
        for (int end = 0; end < 2; end++) {
            Double3 point = double3_of(section_point(section, section->outline.items[i].ends[end]));
            shows &= panel_spot(panel, placement_to_file(&frame->scene->placement, point), &spots[end]);
        }
        if (shows)
            canvas_line(desk->screen, spots[0], spots[1], MAX(desk->size / 14.0, 0.5), CARD_PAPER);
    }
}

void ruler_draw_line(const Ruler *ruler, const Stage *stage, bool is_aiming, const Desk *desk,
                     const Panel *panel)
{
    Double3 point;
    Spot spots[2];
    if (is_aiming && panel->shot.settings.section.is_on)
        draw_outlines(stage, desk, panel);
    if (is_aiming && point_at_pointer(stage, &point) && panel_spot(panel, point, spots))
        desk_stroke(desk, spots[0], spots[0], 0.45, CARD_STATE);
    if (ruler->count == 0 || !panel_spot(panel, ruler->ends[0], &spots[0]) ||
        !panel_spot(panel, ruler->ends[ruler->count - 1], &spots[1]))
        return;
    desk_stroke(desk, spots[0], spots[1], 0.14, CARD_INK);
    for (int i = 0; i < 2; i++)
        desk_stroke(desk, spots[i], spots[i], 0.5, CARD_INK);
    Path text = length_text(stage, double3_length(double3_sub(ruler->ends[1], ruler->ends[0])));
    if (ruler->count == 2)
        desk_label(desk,
                   (Spot){(spots[0].x + spots[1].x) / 2, MIN(spots[0].y, spots[1].y) - 1.5 * desk->size},
                   CARD_ACCENT, text.text);
}

void ruler_draw_card(const Ruler *ruler, const Stage *stage, Desk *desk)
{
    static const char *const names[] = {"Distance", "ΔX", "ΔY", "ΔZ"};
    Card card = {.inks = {CARD_ACCENT, CARD_INK}};
    Double3 offset = double3_sub(ruler->ends[1], ruler->ends[0]);
    const double lengths[] = {double3_length(offset), offset.x, offset.y, offset.z};
    for (size_t i = 0; ruler->count == 2 && i < COUNT_OF(names); i++) {
        Path text = length_text(stage, lengths[i]);
        card_add(&card, names[i], text.text, "");
    }
    if (ruler->count < 2)
        card_add(&card, "Measure", ruler->count == 0 ? "Click the first point" : "Click the second point",
                 "");
    card_draw(&card, desk, TOP_RIGHT, NULL);
}
