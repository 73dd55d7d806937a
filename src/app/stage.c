#include "app/stage.h"

static const double NOTICE_SECONDS = 1.6;
static const double PROBLEM_SECONDS = 8;

void stage_notice(Stage *stage, const char *format, ...)
{
    stage->notice = (Notice){.until = stage->now + NOTICE_SECONDS};
    FORMAT_INTO(stage->notice.text, format);
    stage_stale(stage, STALE_OVERLAYS);
}

void stage_log(const Stage *stage, const char *text)
{
    if (stage->host.log)
        stage->host.log(stage->host.context, text);
}

void stage_problem(Stage *stage, const char *text)
{
    stage_log(stage, text);
    stage_notice(stage, "%s", text);
    stage->notice.is_problem = true;
    stage->notice.until = stage->document ? stage->now + PROBLEM_SECONDS : INFINITY;
}

Camera *stage_move_camera(Stage *stage)
{
    Shot *shot = &stage->shot;
    shot->camera = camera_for_size(&shot->camera, shot->scene, stage->screen.width, stage->screen.height);
    stage->camera_is_first = false;
    stage_stale(stage, STALE_MOVING);
    return &shot->camera;
}

void stage_reset_camera(Stage *stage)
{
    stage->shot.camera = document_shot(stage->document, stage->screen.width, stage->screen.height).camera;
    stage->camera_is_first = true;
    stage->standard_view = 0;
    stage_stale(stage, STALE_PICTURE);
}

bool stage_pose(Stage *stage, Pose pose, Stale stale)
{
    bool posed = scene_pose(&stage->document->scene, pose, stage->composer.pool);
    if (!posed) {
        scene_clear_draws(&stage->document->scene);
        stage_problem(stage, memory_shortage().text);
    }
    stage_stale(stage, stale);
    return posed;
}

Pointer stage_pointer(const Stage *stage)
{
    int x = (int)floor(stage->mouse.x);
    Panel panels[MAX_PANELS];
    int last = lay_out(stage->layout, &stage->shot, stage->screen.width, stage->screen.height, panels) - 1;
    while (last > 0 && x < panels[last].x)
        last--;
    Pointer pointer = {panels[last], x - panels[last].x, (int)floor(stage->mouse.y) - panels[last].y};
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

double stage_pixels(const Stage *stage, double usual)
{
    return stage->screen.grid ? MAX(usual / 6, 1) : usual * stage->screen.density;
}
