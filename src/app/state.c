#include "app/state.h"

#include "base/clock.h"
#include "base/report.h"

#include <stdarg.h>

static const double NOTICE_SECONDS = 1.6;
static const double PROBLEM_SECONDS = 8;

void viewer_notice(Viewer *viewer, const char *format, ...)
{
    viewer->notice = (Notice){.until = clock_seconds() + NOTICE_SECONDS};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(viewer->notice.text, sizeof viewer->notice.text, format, arguments);
    va_end(arguments);
    viewer_stale(viewer, STALE_OVERLAYS);
}

void viewer_problem(Viewer *viewer, const char *text)
{
    report("%s", text);
    viewer_notice(viewer, "%s", text);
    viewer->notice.is_problem = true;
    viewer->notice.until = viewer->document ? clock_seconds() + PROBLEM_SECONDS : INFINITY;
}

Camera *viewer_move_camera(Viewer *viewer)
{
    Shot *shot = &viewer->shot;
    shot->camera = camera_for_size(&shot->camera, shot->scene, viewer->window.width, viewer->window.height);
    viewer->camera_is_first = false;
    viewer_stale(viewer, STALE_MOVING);
    return &shot->camera;
}

void viewer_reset_camera(Viewer *viewer)
{
    viewer->shot.camera = document_shot(viewer->document, viewer->window.width, viewer->window.height).camera;
    viewer->camera_is_first = true;
    viewer->standard_view = 0;
    viewer_stale(viewer, STALE_PICTURE);
}
