#include "app/input/views.h"

static Camera standard_camera(const Stage *stage, StandardView view)
{
    return camera_standard(&stage->shot.camera, view, stage->shot.scene, stage->shot.settings.up,
                           stage->screen.width, stage->screen.height);
}

void view_show(Stage *stage, StandardView view)
{
    Camera *camera = stage_move_camera(stage);
    *camera = standard_camera(stage, view);
    stage->standard_view = (int)view + 1;
    stage_notice(stage, "%s view", standard_view_name(view));
}

void view_step(Stage *stage, int step)
{
    int last = stage->standard_view == 0 && step < 0 ? 0 : stage->standard_view - 1;
    view_show(stage, (StandardView)((last + step + STANDARD_VIEWS) % STANDARD_VIEWS));
}

void view_along_axis(Stage *stage, int axis)
{
    Double3 from = axis_direction((Axis)(2 * axis));
    if (double3_dot(camera_axes(stage_move_camera(stage)).forward, from) < -0.999)
        from = double3_scale(from, -1);
    for (StandardView view = 0; view < STANDARD_VIEWS; view++) {
        Camera camera = standard_camera(stage, view);
        if (double3_dot(camera_axes(&camera).forward, from) < -0.9)
            view_show(stage, view);
    }
}

void view_next_camera(Stage *stage)
{
    const Graph *graph = &stage->document->asset.graph;
    if (graph->cameras.count == 0) {
        stage_notice(stage, "This model has no cameras");
        return;
    }
    CameraRequest request = camera_request_default();
    request.index = stage->file_camera % (int)graph->cameras.count;
    stage->file_camera = request.index + 1;
    *stage_move_camera(stage) = camera_frame(&request, stage->shot.scene, stage->shot.settings.up,
                                             stage->screen.width, stage->screen.height);
    stage_notice(stage, "Camera %d: %s", request.index,
                 names_get(&graph->names, graph->cameras.items[request.index].name));
}

void view_set_up_axis(Stage *stage, Axis up)
{
    CameraRequest request = camera_request_default();
    request.view_angle = stage->shot.camera.pixels ? request.view_angle : stage->shot.camera.view_angle;
    request.orthographic = stage->shot.camera.orthographic;
    stage->shot.settings.up = stage->document->options.settings.up = up;
    *stage_move_camera(stage) =
        camera_frame(&request, stage->shot.scene, up, stage->screen.width, stage->screen.height);
}
