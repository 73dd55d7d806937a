#include "app/tools/slicing.h"

#include "app/state.h"

static void announce(Viewer *viewer, Stale stale, const char *advice)
{
    SectionPlane plane = viewer->shot.settings.section;
    if (plane.is_on)
        viewer_notice(viewer, "Section: %c %c %.5g is cut away%s", "xyz"[plane.axis / 2],
                      plane.axis & 1 ? '<' : '>', section_value(viewer->shot.scene, plane), advice);
    else
        viewer_notice(viewer, "Section: off%s", advice);
    viewer_stale(viewer, stale);
}

void slicing_next(Viewer *viewer)
{
    SectionPlane *plane = &viewer->shot.settings.section;
    unsigned axis = plane->is_on ? plane->axis / 2 + 1 : 0;
    Camera camera = camera_for_size(&viewer->shot.camera, viewer->shot.scene, 1, 1);
    bool from_below = double3_dot(camera_axes(&camera).forward, axis_direction((Axis)(axis % 3 * 2))) > 1e-6;
    *plane = (SectionPlane){.is_on = axis < 3, .axis = (Axis)(axis % 3 * 2 + from_below)};
    announce(viewer, STALE_PICTURE, plane->is_on ? "; Ctrl+drag moves it" : "");
}

void slicing_flip(Viewer *viewer)
{
    SectionPlane *plane = &viewer->shot.settings.section;
    plane->axis ^= 1;
    announce(viewer, STALE_PICTURE, plane->is_on ? "" : "; C starts one");
}

/* The plane stays within the model. */
static void move_plane(Viewer *viewer, double stored_units)
{
    const Scene *scene = viewer->shot.scene;
    SectionPlane *plane = &viewer->shot.settings.section;
    Double3 along = axis_direction(plane->axis & ~1u);
    double low = double3_dot(placement_to_file(&scene->placement, double3_of(scene->bounds.low)), along);
    double high = double3_dot(placement_to_file(&scene->placement, double3_of(scene->bounds.high)), along);
    double value = section_value(scene, *plane) + stored_units / scene->placement.scale;
    plane->value = CLAMP(value, low, high);
    plane->has_value = true;
    announce(viewer, STALE_MOVING, plane->is_on ? "" : "; C starts one");
}

void slicing_drag(Viewer *viewer, Spot by)
{
    View view =
        view_create(&viewer->shot.camera, viewer->shot.scene, viewer->screen.width, viewer->screen.height);
    Double3 along = axis_direction(viewer->shot.settings.section.axis & ~1u);
    Spot way = {double3_dot(along, view.axes.right), -double3_dot(along, view.axes.up)};
    /* The plane follows the hand. Seen nearly face on, it comes nearer with a drag down or to the right. */
    double seen = hypot(way.x, way.y);
    double pixels = seen > 0.3 ? (by.x * way.x + by.y * way.y) / (seen * MAX(seen, 0.6))
                               : (by.x + by.y) * -double3_dot(along, view.axes.forward);
    double depth = fabs(projection_rows(&view.projection, box_centre(viewer->shot.scene->bounds)).z);
    move_plane(viewer, pixels * view_pixel_size(&view, ROW_Y) *
                           (view.perspective ? MAX(depth, 0.2 * scene_radius(viewer->shot.scene)) : 1));
}

void slicing_step(Viewer *viewer, int step)
{
    enum { STEPS = 50 };
    move_plane(viewer, step *
                           double3_dot(box_size(viewer->shot.scene->bounds),
                                       axis_direction(viewer->shot.settings.section.axis & ~1u)) /
                           STEPS);
}
