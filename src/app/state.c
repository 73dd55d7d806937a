#include "app/state.h"

#include "document/assemble.h"

void viewer_toggle_tool(Viewer *viewer, Tool tool)
{
    replay_stop(&viewer->replay);
    viewer->ruler.count = 0;
    viewer->tool = viewer->tool == tool ? TOOL_NONE : tool;
    stage_stale(&viewer->stage, STALE_PICTURE);
}

void viewer_toggle_list(Viewer *viewer, List list)
{
    opener_close(&viewer->opener);
    viewer->list = viewer->list == list ? LIST_NONE : list;
    *viewer_first_row(viewer) = 0;
    viewer->stage.targets.count = 0;
    stage_notice(&viewer->stage, "%s", "");
}

void viewer_open_menu(Viewer *viewer, int topic, Spot corner)
{
    viewer->menu = (Menu){true, topic, corner};
    stage_stale(&viewer->stage, STALE_OVERLAYS);
}

void viewer_close_menu(Viewer *viewer)
{
    viewer->menu.is_open = false;
    stage_stale(&viewer->stage, STALE_OVERLAYS);
}

int *viewer_first_row(Viewer *viewer)
{
    if (viewer->list == LIST_PARTS)
        return &viewer->parts.scroll;
    return viewer->list == LIST_FILES ? &viewer->opener.scroll : &viewer->help_scroll;
}

void viewer_scroll(Viewer *viewer, int rows)
{
    int *first = viewer_first_row(viewer);
    *first = MAX(*first + rows, 0);
    stage_stale(&viewer->stage, STALE_OVERLAYS);
}

void viewer_repaint(Viewer *viewer)
{
    Stage *stage = &viewer->stage;
    facts_forget(&viewer->facts);
    replay_stop(&viewer->replay);
    if (!document_repaint(stage->document, stage->composer.pool))
        stage_problem(stage, memory_shortage().text);
    parts_list_fill(&viewer->parts, stage);
    stage_stale(stage, STALE_PICTURE);
}

void viewer_follow_opener(Viewer *viewer, OpenerOutcome outcome)
{
    if (outcome != OPENER_STAYS)
        viewer_toggle_list(viewer, LIST_FILES);
    if (outcome == OPENER_CHOSE)
        (viewer->opener.adds ? browse_join : browse_open)(&viewer->browser, &viewer->stage,
                                                          viewer->opener.file.text);
}
