#include "app/input/views.h"

static Camera standard_camera(const Viewer *viewer, StandardView view)
{
    return camera_standard(&viewer->shot.camera, view, viewer->shot.scene, viewer->shot.settings.up,
                           viewer->screen.width, viewer->screen.height);
}

static void show_view(Viewer *viewer, StandardView view)
{
    Camera *camera = viewer_move_camera(viewer);
    *camera = standard_camera(viewer, view);
    viewer->standard_view = (int)view + 1;
    viewer_notice(viewer, "%s view", standard_view_name(view));
}

void view_step(Viewer *viewer, int step)
{
    int last = viewer->standard_view == 0 && step < 0 ? 0 : viewer->standard_view - 1;
    show_view(viewer, (StandardView)((last + step + STANDARD_VIEWS) % STANDARD_VIEWS));
}

void view_along_axis(Viewer *viewer, int axis)
{
    Double3 from = axis_direction((Axis)(2 * axis));
    if (double3_dot(camera_axes(viewer_move_camera(viewer)).forward, from) < -0.999)
        from = double3_scale(from, -1);
    for (StandardView view = 0; view < STANDARD_VIEWS; view++) {
        Camera camera = standard_camera(viewer, view);
        if (double3_dot(camera_axes(&camera).forward, from) < -0.9)
            show_view(viewer, view);
    }
}

void view_set_up_axis(Viewer *viewer, Axis up)
{
    CameraRequest request = camera_request_default();
    request.view_angle = viewer->shot.camera.pixels ? request.view_angle : viewer->shot.camera.view_angle;
    request.orthographic = viewer->shot.camera.orthographic;
    viewer->shot.settings.up = viewer->document->options.settings.up = up;
    *viewer_move_camera(viewer) =
        camera_frame(&request, viewer->shot.scene, up, viewer->screen.width, viewer->screen.height);
}
