#include "app/tools/parts_list.h"

#include "render/inspect/pick.h"
#include "scene/parts.h"

void parts_list_fill(PartsList *parts, const Stage *stage)
{
    const Graph *graph = &stage->document->asset.graph;
    parts->nodes.count = 0;
    parts->pointed = NO_INDEX;
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].is_part && !ARRAY_PUSH(parts->nodes, node))
            return;
}

void parts_list_click(const PartsList *parts, Stage *stage, int number, bool is_double)
{
    Scene *scene = &stage->document->scene;
    const Indices *nodes = &parts->nodes;
    for (int i = 0; i < (int)nodes->count; i++)
        scene_hide(scene, nodes->items[i],
                   number < 0  ? false
                   : is_double ? i != number
                               : scene->hidden[nodes->items[i]] != (i == number));
    stage->document->parts_were_changed = true;
    Pose pose = scene->pose;
    if (pose.animation >= 0)
        stage_pose(stage, REST_POSE, STALE_PICTURE);
    stage_pose(stage, pose, STALE_PICTURE);
}

/* Names it beside the pointer, and brings its row into the list. */
static uint32_t point_at_part(PartsList *parts, const Stage *stage, bool is_dragging, const Desk *desk,
                              int rows)
{
    Spot at = stage->mouse;
    Pointer pointer = stage_pointer(stage);
    Hit hit;
    bool is_free = at.x > desk->room.x + 14 * desk->size && !is_dragging;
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
    Card card = {.inks = {CARD_ACCENT, CARD_INK}, .least_width = 13 * desk->size};
    Path title = path_format("%zu of %d shown; show all", parts_count(scene), count);
    CardRow *row = card_add(&card, title.text, "", "");
    row->is_heading = true;
    row->kind = TARGET_PART;
    row->number = -1;
    for (int i = parts->scroll; i < MIN(parts->scroll + rows, count); i++) {
        uint32_t node = nodes->items[i];
        Path name = path_format("%.28s", graph_node_name(&scene->asset->graph, node));
        row = card_add(&card, scene->hidden[node] ? "-" : "+", name.text, "");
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
