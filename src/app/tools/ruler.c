#include "app/tools/ruler.h"

/* Less than floats can tell is nothing. */
static Path length_text(const Stage *stage, double length)
{
    const char *unit = stage->document->asset.unit;
    const Scene *scene = stage->shot.scene;
    return path_format("%.6g%s%s",
                       fabs(length) * scene->placement.scale < 1e-6 * scene_radius(scene) ? 0 : length,
                       unit ? " " : "", unit ? unit : "");
}

static Measure diameter_of(const Stage *stage, const Aim *aim)
{
    double scale = stage->shot.scene->placement.scale;
    const Arc *arc = aim->arc;
    return (Measure){.arc = {aim->point, arc->axis, double3_scale(arc->start, 1 / scale), arc->radius / scale,
                             arc->angle}};
}

static void keep(Ruler *ruler, Stage *stage, Measure measure)
{
    if (!ARRAY_PUSH(ruler->kept, measure))
        stage_problem(stage, memory_shortage().text);
}

void ruler_clear(Ruler *ruler)
{
    ruler->count = 0;
    ruler->kept.count = 0;
}

void ruler_free(Ruler *ruler)
{
    free(ruler->kept.items);
    free(ruler->round_edges.arcs.items);
}

void ruler_click(Ruler *ruler, Stage *stage)
{
    Aim aim;
    if (!aim_at_pointer(&ruler->round_edges, stage, &aim)) {
        stage_notice(stage, "That is not on the model");
        return;
    }
    if (aim.arc) {
        Measure measure = diameter_of(stage, &aim);
        Path length = length_text(stage, 2 * measure.arc.radius);
        Path line = path_format("Diameter %s, centre %.6g, %.6g, %.6g", length.text, aim.point.x, aim.point.y,
                                aim.point.z);
        stage_log(stage, line.text);
        stage_notice(stage, "%s", line.text);
        keep(ruler, stage, measure);
    }
    ruler->count %= 2;
    ruler->ends[ruler->count++] = aim.point;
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
    keep(ruler, stage, (Measure){{ruler->ends[0], ruler->ends[1]}});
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

static void draw_diameter(const Arc *arc, const Stage *stage, const Desk *desk, const Panel *panel,
                          uint32_t ink)
{
    enum { SIDES = 48 };
    Spot spots[SIDES + 1];
    Spot middle;
    bool shows = panel_spot(panel, arc->centre, &middle);
    double top = middle.y;
    for (int i = 0; i <= SIDES; i++) {
        shows &= panel_spot(panel, arc_point(arc, (double)i / SIDES), &spots[i]);
        top = MIN(top, spots[i].y);
    }
    if (!shows)
        return;
    for (int i = 0; i < SIDES; i++)
        canvas_line(desk->screen, spots[i], spots[i + 1], MAX(desk->size / 6.0, 1), ink);
    desk_stroke(desk, middle, middle, 0.35, ink);
    Path length = length_text(stage, 2 * arc->radius);
    Path text = path_format("Ø %s", length.text);
    desk_label(desk, (Spot){middle.x, MAX(top - 1.2 * desk->size, 4.0 * desk->size)}, ink, text.text);
}

void ruler_draw_kept(const Ruler *ruler, const Stage *stage, const Desk *desk, const Panel *panel)
{
    for (size_t i = 0; i < ruler->kept.count; i++) {
        const Measure *measure = &ruler->kept.items[i];
        Spot spots[2];
        if (measure->arc.radius > 0) {
            draw_diameter(&measure->arc, stage, desk, panel, CARD_ACCENT);
        } else if (panel_spot(panel, measure->ends[0], &spots[0]) &&
                   panel_spot(panel, measure->ends[1], &spots[1])) {
            desk_stroke(desk, spots[0], spots[1], 0.14, CARD_INK);
            for (int end = 0; end < 2; end++)
                desk_stroke(desk, spots[end], spots[end], 0.5, CARD_INK);
            Path text = length_text(stage, double3_length(double3_sub(measure->ends[1], measure->ends[0])));
            desk_label(
                desk, (Spot){(spots[0].x + spots[1].x) / 2, (spots[0].y + spots[1].y) / 2 - 1.2 * desk->size},
                CARD_ACCENT, text.text);
        }
    }
}

void ruler_draw_aim(Ruler *ruler, const Stage *stage, const Desk *desk, const Panel *panel)
{
    draw_outlines(stage, desk, panel);
    Spot spot;
    if (ruler->count == 1 && panel_spot(panel, ruler->ends[0], &spot))
        desk_stroke(desk, spot, spot, 0.5, CARD_INK);
    Aim aim;
    if (!aim_at_pointer(&ruler->round_edges, stage, &aim) || !panel_spot(panel, aim.point, &spot))
        return;
    if (aim.arc) {
        Measure measure = diameter_of(stage, &aim);
        draw_diameter(&measure.arc, stage, desk, panel, CARD_STATE);
    }
    desk_stroke(desk, spot, spot, 0.45, CARD_STATE);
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
    if (ruler->kept.count > 0) {
        CardRow *row = card_add(&card, "Clear the measures", "", "");
        row->is_heading = true;
        row->ink = CARD_STATE;
        row->kind = TARGET_CODE;
        row->number = KEY_BACKSPACE;
    }
    card_draw(&card, desk, TOP_RIGHT, NULL);
}
