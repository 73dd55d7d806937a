#include "app/tools/parts_list.h"

#include "document/assemble.h"
#include "render/inspect/pick.h"
#include "scene/parts.h"

/* The nodes that a row stands for: all of a model's, or the part alone. */
static Range nodes_of(const Document *document, uint32_t node)
{
    for (size_t i = 0; !document->asset.graph.nodes.items[node].is_part && i < document->members.count; i++)
        if (document->members.items[i].nodes.first == node)
            return document->members.items[i].nodes;
    return (Range){node, 1};
}

static bool range_holds(Range range, uint32_t node)
{
    return node - range.first < range.count;
}

void parts_list_free(PartsList *parts)
{
    ARRAY_FREE(parts->nodes);
    free(parts->paints);
}

void parts_list_fill(PartsList *parts, const Stage *stage)
{
    const Graph *graph = &stage->document->asset.graph;
    parts_list_free(parts);
    parts->paints = document_paints(stage->document, graph);
    parts->pointed = NO_INDEX;
    for (uint32_t node = 0; parts->paints && node < graph->nodes.count; node++) {
        const Node *own = &graph->nodes.items[node];
        bool is_model = stage->document->options.together && own->parent == NO_INDEX;
        if ((own->is_part || is_model) && !ARRAY_PUSH(parts->nodes, node))
            return;
    }
}

void parts_list_click(const PartsList *parts, Stage *stage, int number, bool is_double)
{
    Scene *scene = &stage->document->scene;
    const Indices *nodes = &parts->nodes;
    Range clicked = number < 0 ? (Range){0} : nodes_of(stage->document, nodes->items[number]);
    bool hides = number >= 0 && !scene->hidden[clicked.first];
    for (const uint32_t *node = nodes->items; node < nodes->items + nodes->count; node++) {
        if (number < 0 || is_double)
            scene_hide(scene, *node, number >= 0 && !range_holds(clicked, *node));
        else if (range_holds(clicked, *node))
            scene_hide(scene, *node, hides);
    }
    stage->document->parts_were_changed = true;
    Pose pose = scene->pose;
    if (pose.animation >= 0)
        stage_pose(stage, REST_POSE, STALE_PICTURE);
    stage_pose(stage, pose, STALE_PICTURE);
}

/* By its name if that means it alone, which still holds when the model changes; else by the parts' numbers.
 */
static bool add_part_color(Document *document, uint32_t node, const char *value)
{
    const Graph *graph = &document->asset.graph;
    const char *name = graph_node_name(graph, node);
    Range range = nodes_of(document, node);
    bool is_clear = *name && !strpbrk(name, "*?[\\#") && strlen(name) < 256;
    for (uint32_t i = 0; i < graph->nodes.count; i++)
        is_clear &= range_holds(range, i) || graph->nodes.items[i].name != graph->nodes.items[node].name;
    bool ok = true;
    for (uint32_t i = 0, place = 0; ok && i < graph->nodes.count; place += graph->nodes.items[i++].is_part) {
        if (is_clear ? i != node : !range_holds(range, i) || !graph->nodes.items[i].is_part)
            continue;
        Path line = is_clear ? path_format("%s:%s", name, value) : path_format("#%u:%s", place, value);
        ok = names_append(&document->options.part_colors, line.text);
    }
    return ok;
}

void parts_list_paint(const PartsList *parts, Stage *stage, int number, bool is_color)
{
    enum { COLORS = 6 };
    uint32_t node = parts->nodes.items[number];
    Paint paint = parts->paints[node];
    size_t next = 0;
    for (size_t i = 0; paint.has_color && i < COLORS; i++)
        if (double3_length(double3_sub(double3_of(distinct_color(i)), double3_of(paint.color))) < 1e-4)
            next = (i + 1) % COLORS;
    Float3 color = distinct_color(next);
    Path value = is_color ? path_format("%g,%g,%g,%g", color.x, color.y, color.z, 1 - paint.fade)
                          : path_format("%g", paint.fade < 0.5    ? 0.5
                                              : paint.fade < 0.75 ? 0.25
                                                                  : 1);
    stage->document->colors_were_changed = true;
    if (!add_part_color(stage->document, node, value.text))
        stage_problem(stage, memory_shortage().text);
}

/* Names it beside the pointer, and brings its row into the list. */
static uint32_t point_at_part(PartsList *parts, const Stage *stage, bool is_dragging, const Desk *desk,
                              int rows)
{
    Spot at = stage->mouse;
    Pointer pointer = stage_pointer(stage);
    Hit hit;
    bool is_free = at.x > desk->room.x + 18 * desk->size && !is_dragging;
    if (!is_free || !pick(stage->composer.renderer, &pointer.panel.shot, pointer.panel.width,
                          pointer.panel.height, pointer.x, pointer.y, 1, &hit))
        hit.part = NO_INDEX;
    for (int i = 0; hit.part != parts->pointed && i < (int)parts->nodes.count; i++)
        if (parts->nodes.items[i] == hit.part && (i < parts->scroll || i >= parts->scroll + rows))
            parts->scroll = MAX(i - rows / 2, 0);
    return parts->pointed = hit.part;
}

void parts_list_draw(PartsList *parts, const Stage *stage, bool is_dragging, Desk *desk)
{
    const Scene *scene = &stage->document->scene;
    const Indices *nodes = &parts->nodes;
    int count = (int)nodes->count;
    int rows = MAX(desk_rows(desk) - 2, 1);
    uint32_t pointed = point_at_part(parts, stage, is_dragging, desk, rows);
    parts->scroll = CLAMP(parts->scroll, 0, MAX(count - rows, 0));
    Card card = {.inks = {CARD_ACCENT, CARD_INK, CARD_FAINT, CARD_STATE}, .least_starts[2] = 10 * desk->size};
    Path title = path_format("%zu shown; show all", parts_count(scene));
    CardRow *row = card_add(&card, title.text, "", "");
    row->is_heading = true;
    row->kind = TARGET_PART;
    row->number = -1;
    for (int i = parts->scroll; i < MIN(parts->scroll + rows, count); i++) {
        uint32_t node = nodes->items[i];
        const Graph *graph = &scene->asset->graph;
        bool is_indented = stage->document->options.together && graph->nodes.items[node].is_part;
        Path name = path_format("%s%.28s", is_indented ? "  " : "", graph_node_name(graph, node));
        Paint paint = parts->paints[node];
        row = card_add(&card, scene->hidden[node] ? "-" : "+", name.text, "colour");
        snprintf(row->cells[3], CELL_SIZE, "%.0f%%", 100 * (1 - paint.fade));
        row->cell_inks[2] = paint.has_color ? pixel_pack(double3_of(paint.color), 1) : CARD_FAINT;
        row->cell_kinds[2] = TARGET_PART_COLOR;
        row->cell_kinds[3] = TARGET_PART_OPACITY;
        row->ink = scene->hidden[node] ? CARD_FAINT : 0;
        row->is_marked = node == pointed;
        row->kind = TARGET_PART;
        row->number = i;
    }
    Path foot = count > rows
                    ? path_format("%d to %d; the wheel scrolls", parts->scroll + 1, parts->scroll + rows)
                    : path_format("Click: hide; twice: alone");
    row = card_add(&card, foot.text, "", "");
    row->is_heading = true;
    row->ink = CARD_FAINT;
    card_draw(&card, desk, TOP_LEFT, NULL);
    Path name =
        path_format("%.60s", pointed == NO_INDEX ? "" : graph_node_name(&scene->asset->graph, pointed));
    double half = font_width(desk->font, desk->size, name.text) / 2.0 + desk->size;
    if (name.text[0])
        desk_label(desk, (Spot){MAX(stage->mouse.x, desk->room.x + half), stage->mouse.y - 1.5 * desk->size},
                   CARD_ACCENT, name.text);
}
