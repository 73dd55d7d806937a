#include "app/input/mouse.h"

#include "app/input/keys.h"
#include "app/input/views.h"
#include "app/input/wheel.h"
#include "app/tools/slicing.h"
#include "render/inspect/pick.h"

/* For a drag of the screen's height. */
static const double ORBIT_DEGREES = 220;
static const double ZOOM_FACTOR = 20;
static const double WHEEL_FACTOR = 1.15;
/* In usual pixels: how far a click may slip, and how far from the model it may land. */
static const double CLICK_SLIP = 4;
static const double PICK_SLACK = 5;
static const double DOUBLE_CLICK_SECONDS = 0.45;

static void turn_wheel(Viewer *viewer, double turns)
{
    Camera *camera = viewer_move_camera(viewer);
    Pointer pointer = viewer_pointer(viewer, viewer->mouse.at);
    Panel *panel = &pointer.panel;
    double zoom = panel->shot.camera.zoom;
    wheel_zoom(viewer->composer.renderer, &panel->shot, panel->width, panel->height, pointer.x, pointer.y,
               pow(WHEEL_FACTOR, CLAMP(turns, -10, 10)));
    /* A panel has a lens of its own. */
    camera->eye = panel->shot.camera.eye;
    camera->target = panel->shot.camera.target;
    camera->zoom *= panel->shot.camera.zoom / zoom;
}

static void drag_camera(Viewer *viewer, Spot by)
{
    double height = viewer->screen.height;
    Camera *camera = viewer_move_camera(viewer);
    if (viewer->mouse.drag == DRAG_ORBIT) {
        camera_turn(camera, viewer->mouse.orbit_axis, -ORBIT_DEGREES * by.x / height);
        camera_raise(camera, ORBIT_DEGREES * by.y / height);
    } else if (viewer->mouse.drag == DRAG_PAN) {
        Panel panel = viewer_pointer(viewer, viewer->mouse.at).panel;
        camera_shift(camera, camera_way_across(&panel.shot.camera, panel.width, panel.height, -by.x, -by.y));
    } else {
        zoom_about(&viewer->shot, camera->target, pow(ZOOM_FACTOR, -by.y / height));
    }
}

static bool has_slipped(const Viewer *viewer)
{
    return viewer->mouse.drag_length > viewer_pixels(viewer, CLICK_SLIP);
}

static void move(Viewer *viewer, Spot by)
{
    Mouse *mouse = &viewer->mouse;
    mouse->drag_length += hypot(by.x, by.y);
    if (mouse->drag == DRAG_SECTION)
        slicing_drag(viewer, by);
    else if (mouse->drag == DRAG_LAMP)
        lamps_drag(viewer, by);
    else if (mouse->drag == DRAG_TIME)
        playback_scrub(viewer);
    else if (mouse->drag != DRAG_NONE && (viewer->tool != TOOL_RULER || has_slipped(viewer)))
        drag_camera(viewer, by);
    else if (viewer->tool == TOOL_PROBE || viewer->tool == TOOL_RULER || viewer->list == LIST_PARTS)
        viewer_stale(viewer, STALE_OVERLAYS);
}

static void centre_on_pointer(Viewer *viewer)
{
    Pointer pointer = viewer_pointer(viewer, viewer->mouse.at);
    Hit hit;
    if (!pick(viewer->composer.renderer, &pointer.panel.shot, pointer.panel.width, pointer.panel.height,
              pointer.x, pointer.y, (int)viewer_pixels(viewer, PICK_SLACK), &hit)) {
        viewer_notice(viewer, "That is not on the model");
        return;
    }
    Camera *camera = viewer_move_camera(viewer);
    Double3 forward = camera_axes(camera).forward;
    double depth = camera->orthographic ? camera_distance(camera)
                                        : double3_dot(double3_sub(hit.point, camera->eye), forward);
    camera->target = hit.point;
    camera->eye = double3_step(hit.point, forward, -depth);
    viewer_notice(viewer, "Orbiting about %.6g, %.6g, %.6g", hit.point.x, hit.point.y, hit.point.z);
}

/* Counts a click, and says whether it is the second of two. */
static bool click_is_double(Viewer *viewer)
{
    Mouse *mouse = &viewer->mouse;
    bool is_double = mouse->clicked_when > 0 && viewer->now - mouse->clicked_when < DOUBLE_CLICK_SECONDS &&
                     hypot(mouse->at.x - mouse->clicked_at.x, mouse->at.y - mouse->clicked_at.y) <=
                         viewer_pixels(viewer, CLICK_SLIP);
    mouse->clicked_at = mouse->at;
    mouse->clicked_when = is_double ? 0 : viewer->now;
    return is_double;
}

static void press_target(Viewer *viewer, ClickTarget target)
{
    if (target.kind == TARGET_KEY)
        key_click(viewer, &KEYS[target.number]);
    else if (target.kind == TARGET_FILE)
        opener_choose(viewer, target.number);
    else if (!viewer->document)
        return;
    else if (target.kind == TARGET_PART)
        parts_list_click(viewer, target.number, click_is_double(viewer));
    else if (target.kind == TARGET_AXIS)
        view_along_axis(viewer, target.number);
    else if (target.kind == TARGET_LAMP)
        lamps_grab(viewer, target.number);
    else if (target.kind == TARGET_TIME)
        playback_grab(viewer);
}

static void press(Viewer *viewer, const Event *event)
{
    Mouse *mouse = &viewer->mouse;
    bool left = event->button == BUTTON_LEFT;
    mouse->drag = event->button == BUTTON_MIDDLE || (left && event->key & WITH_SHIFT) ? DRAG_PAN
                  : !left                                                             ? DRAG_ZOOM
                  : event->key & WITH_CTRL                                            ? DRAG_SECTION
                                                                                      : DRAG_ORBIT;
    mouse->drag_length = 0;
    /* With the camera upside down, the model must still follow the hand. */
    Camera camera = camera_for_size(&viewer->shot.camera, viewer->shot.scene, 1, 1);
    Double3 up = axis_direction(viewer->shot.settings.up);
    mouse->orbit_axis = double3_scale(up, double3_dot(camera_axes(&camera).up, up) < -1e-6 ? -1 : 1);
}

static void release(Viewer *viewer)
{
    bool is_click = viewer->mouse.drag == DRAG_ORBIT && !has_slipped(viewer);
    viewer->mouse.drag = DRAG_NONE;
    if (is_click && viewer->tool == TOOL_RULER)
        ruler_click(viewer);
    else if (is_click && click_is_double(viewer))
        centre_on_pointer(viewer);
}

void mouse_handle(Viewer *viewer, const Event *event)
{
    Spot by = {event->at.x - viewer->mouse.at.x, event->at.y - viewer->mouse.at.y};
    viewer->mouse.at = event->at;
    if (viewer->document && (by.x != 0 || by.y != 0))
        move(viewer, by);
    ClickTarget target = targets_find(&viewer->targets, event->at);
    if (event->kind == EVENT_WHEEL && viewer->list != LIST_NONE && target.kind >= TARGET_CARD &&
        target.kind <= TARGET_FILE)
        viewer_scroll(viewer, (int)lround(-3 * CLAMP(event->turns, -100, 100)));
    else if (event->kind == EVENT_PRESS && event->button == BUTTON_LEFT && target.kind != TARGET_NONE)
        press_target(viewer, target);
    else if (viewer->document && event->kind == EVENT_PRESS)
        press(viewer, event);
    else if (viewer->document && event->kind == EVENT_RELEASE)
        release(viewer);
    else if (viewer->document && event->kind == EVENT_WHEEL)
        turn_wheel(viewer, event->turns);
}
