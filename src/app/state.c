#include "app/state.h"

#include <stdarg.h>

static const double NOTICE_SECONDS = 1.6;
static const double PROBLEM_SECONDS = 8;

void viewer_notice(Viewer *viewer, const char *format, ...)
{
    viewer->notice = (Notice){.until = viewer->now + NOTICE_SECONDS};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(viewer->notice.text, sizeof viewer->notice.text, format, arguments);
    va_end(arguments);
    viewer_stale(viewer, STALE_OVERLAYS);
}

void viewer_log(const Viewer *viewer, const char *text)
{
    if (viewer->host.log)
        viewer->host.log(viewer->host.context, text);
}

void viewer_problem(Viewer *viewer, const char *text)
{
    viewer_log(viewer, text);
    viewer_notice(viewer, "%s", text);
    viewer->notice.is_problem = true;
    viewer->notice.until = viewer->document ? viewer->now + PROBLEM_SECONDS : INFINITY;
}

Camera *viewer_move_camera(Viewer *viewer)
{
    Shot *shot = &viewer->shot;
    shot->camera = camera_for_size(&shot->camera, shot->scene, viewer->screen.width, viewer->screen.height);
    viewer->camera_is_first = false;
    viewer_stale(viewer, STALE_MOVING);
    return &shot->camera;
}

void viewer_reset_camera(Viewer *viewer)
{
    viewer->shot.camera = document_shot(viewer->document, viewer->screen.width, viewer->screen.height).camera;
    viewer->camera_is_first = true;
    viewer->standard_view = 0;
    viewer_stale(viewer, STALE_PICTURE);
}

void viewer_pose(Viewer *viewer, Pose pose, Stale stale)
{
    if (!scene_pose(&viewer->document->scene, pose, viewer->composer.pool)) {
        viewer->playing = false;
        scene_clear_draws(&viewer->document->scene);
        viewer_problem(viewer, memory_shortage().text);
    }
    viewer_stale(viewer, stale);
}

void viewer_toggle_tool(Viewer *viewer, Tool tool)
{
    replay_stop(&viewer->replay);
    viewer->ruler.count = 0;
    viewer->tool = viewer->tool == tool ? TOOL_NONE : tool;
    viewer_stale(viewer, STALE_PICTURE);
}

void viewer_toggle_list(Viewer *viewer, List list)
{
    opener_close(&viewer->opener);
    viewer->list = viewer->list == list ? LIST_NONE : list;
    viewer->scroll = 0;
    viewer->targets.count = 0;
    viewer_notice(viewer, "%s", "");
}

void viewer_scroll(Viewer *viewer, int rows)
{
    viewer->scroll = MAX(viewer->scroll + rows, 0);
    viewer_stale(viewer, STALE_OVERLAYS);
}

Pointer viewer_pointer(const Viewer *viewer, Spot at)
{
    int x = (int)floor(at.x);
    Panel panels[MAX_PANELS];
    int last =
        lay_out(viewer->layout, &viewer->shot, viewer->screen.width, viewer->screen.height, panels) - 1;
    while (last > 0 && x < panels[last].x)
        last--;
    Pointer pointer = {panels[last], x - panels[last].x, (int)floor(at.y) - panels[last].y};
    pointer.panel.width = MAX(pointer.panel.width, 1);
    pointer.panel.height = MAX(pointer.panel.height, 1);
    return pointer;
}

bool panel_spot(const Panel *panel, Double3 point, Spot *spot)
{
    const Scene *scene = panel->shot.scene;
    View view = view_create(&panel->shot.camera, scene, panel->width, panel->height);
    Double3 at = view_project(&view, placement_to_stored(&scene->placement, point));
    *spot = (Spot){panel->x + at.x + 0.5, panel->y + at.y + 0.5};
    return !view.perspective || at.z >= view.near;
}

double viewer_pixels(const Viewer *viewer, double usual)
{
    return viewer->screen.grid ? MAX(usual / 6, 1) : usual * viewer->screen.density;
}
