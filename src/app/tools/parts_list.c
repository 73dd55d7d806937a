#include "app/tools/parts_list.h"

#include "app/state.h"
#include "render/inspect/pick.h"
#include "scene/parts.h"

void parts_list_fill(Viewer *viewer)
{
    const Graph *graph = &viewer->document->asset.graph;
    viewer->parts.nodes.count = 0;
    viewer->parts.pointed = NO_INDEX;
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (graph->nodes.items[node].is_part && !ARRAY_PUSH(viewer->parts.nodes, node))
            return;
}

void parts_list_click(Viewer *viewer, int number, bool is_double)
{
    Scene *scene = &viewer->document->scene;
    const Indices *nodes = &viewer->parts.nodes;
    for (int i = 0; i < (int)nodes->count; i++)
        scene_hide(scene, nodes->items[i],
                   number < 0  ? false
                   : is_double ? i != number
                               : scene->hidden[nodes->items[i]] != (i == number));
    viewer->document->parts_were_changed = true;
    Pose pose = scene->pose;
    if (pose.animation >= 0)
        viewer_pose(viewer, REST_POSE, STALE_PICTURE);
    viewer_pose(viewer, pose, STALE_PICTURE);
}

/* Names it beside the pointer, and brings its row into the list. */
static uint32_t point_at_part(Viewer *viewer, const Desk *desk, int rows)
{
    Spot at = viewer->mouse.at;
    Pointer pointer = viewer_pointer(viewer, at);
    Hit hit;
    bool is_free = at.x > desk->room.x + 14 * desk->size && viewer->mouse.drag == DRAG_NONE;
    if (!is_free || !pick(viewer->composer.renderer, &pointer.panel.shot, pointer.panel.width,
                          pointer.panel.height, pointer.x, pointer.y, 1, &hit))
        hit.part = NO_INDEX;
    for (int i = 0; hit.part != viewer->parts.pointed && i < (int)viewer->parts.nodes.count; i++)
        if (viewer->parts.nodes.items[i] == hit.part && (i < viewer->scroll || i >= viewer->scroll + rows))
            viewer->scroll = MAX(i - rows / 2, 0);
    return viewer->parts.pointed = hit.part;
}

void parts_list_draw(Viewer *viewer, Desk *desk)
{
    const Scene *scene = &viewer->document->scene;
    const Indices *nodes = &viewer->parts.nodes;
    int count = (int)nodes->count;
    int rows = MAX(desk_rows(desk) - 2, 1);
    uint32_t pointed = point_at_part(viewer, desk, rows);
    viewer->scroll = CLAMP(viewer->scroll, 0, MAX(count - rows, 0));
    Card card = {.inks = {CARD_ACCENT, CARD_INK}, .least_width = 13 * desk->size};
    Path title = path_format("%zu of %d shown; show all", parts_count(scene), count);
    CardRow *row = card_add(&card, title.text, "", "");
    row->is_heading = true;
    row->kind = TARGET_PART;
    row->number = -1;
    for (int i = viewer->scroll; i < MIN(viewer->scroll + rows, count); i++) {
        uint32_t node = nodes->items[i];
        Path name = path_format("%.28s", graph_node_name(&scene->asset->graph, node));
        row = card_add(&card, scene->hidden[node] ? "-" : "+", name.text, "");
        row->ink = scene->hidden[node] ? CARD_FAINT : 0;
        row->is_marked = node == pointed;
        row->kind = TARGET_PART;
        row->number = i;
    }
    Path foot = count > rows
                    ? path_format("%d to %d; the wheel scrolls", viewer->scroll + 1, viewer->scroll + rows)
                    : path_format("Click: hide; twice: alone");
    row = card_add(&card, foot.text, "", "");
    row->is_heading = true;
    row->ink = CARD_FAINT;
    card_draw(&card, desk, TOP_LEFT, NULL);
    Path name =
        path_format("%.60s", pointed == NO_INDEX ? "" : graph_node_name(&scene->asset->graph, pointed));
    double half = font_width(desk->font, desk->size, name.text) / 2.0 + desk->size;
    if (name.text[0])
        desk_label(
            desk, (Spot){MAX(viewer->mouse.at.x, desk->room.x + half), viewer->mouse.at.y - 1.5 * desk->size},
            CARD_ACCENT, name.text);
}
