#include "app/input/mouse.h"

#include "app/input/keys.h"
#include "app/input/views.h"
#include "app/input/wheel.h"
#include "app/tools/slicing.h"
#include "app/ui/menu.h"
#include "app/ui/toolbar.h"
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
    Camera *camera = stage_move_camera(&viewer->stage);
    Pointer pointer = stage_pointer(&viewer->stage);
    Panel *panel = &pointer.panel;
    double zoom = panel->shot.camera.zoom;
    wheel_zoom(viewer->stage.composer.renderer, &panel->shot, panel->width, panel->height, pointer.x,
               pointer.y, pow(WHEEL_FACTOR, CLAMP(turns, -10, 10)));
    /* A panel has a lens of its own. */
    camera->eye = panel->shot.camera.eye;
    camera->target = panel->shot.camera.target;
    camera->zoom *= panel->shot.camera.zoom / zoom;
}

static void drag_camera(Viewer *viewer, Spot by)
{
    double height = viewer->stage.screen.height;
    Camera *camera = stage_move_camera(&viewer->stage);
    if (viewer->mouse.drag == DRAG_ORBIT) {
        camera_turn(camera, viewer->mouse.orbit_axis, -ORBIT_DEGREES * by.x / height);
        camera_raise(camera, ORBIT_DEGREES * by.y / height);
    } else if (viewer->mouse.drag == DRAG_LOOK) {
        /* What is under the pointer stays under it. */
        Double3 eye = camera->eye;
        double degrees =
            2 *
            camera_spread(camera, stage_pointer(&viewer->stage).panel.width, viewer->stage.screen.height).y /
            height * (180 / M_PI);
        camera_turn(camera, viewer->mouse.orbit_axis, degrees * by.x);
        camera_raise(camera, -degrees * by.y);
        camera_shift(camera, double3_sub(eye, camera->eye));
    } else if (viewer->mouse.drag == DRAG_PAN) {
        Panel panel = stage_pointer(&viewer->stage).panel;
        camera_shift(camera,
                     camera_offset_across(&panel.shot.camera, panel.width, panel.height, -by.x, -by.y));
    } else {
        zoom_about(&viewer->stage.shot, camera->target, pow(ZOOM_FACTOR, -by.y / height));
    }
}

static bool has_slipped(const Viewer *viewer)
{
    return viewer->mouse.drag_length > stage_pixels(&viewer->stage, CLICK_SLIP);
}

static void move(Viewer *viewer, Spot by)
{
    Mouse *mouse = &viewer->mouse;
    mouse->drag_length += hypot(by.x, by.y);
    if (mouse->drag == DRAG_SECTION)
        slicing_drag(&viewer->stage, by);
    else if (mouse->drag == DRAG_SLIDER)
        slicing_slide(&viewer->stage);
    else if (mouse->drag == DRAG_LIGHT)
        light_handles_drag(&viewer->light_handles, &viewer->stage, by);
    else if (mouse->drag == DRAG_TIME)
        playback_scrub(&viewer->playback, &viewer->stage);
    else if (mouse->drag != DRAG_NONE &&
             ((viewer->tool != TOOL_RULER && mouse->drag != DRAG_ZOOM) || has_slipped(viewer)))
        drag_camera(viewer, by);
    else if (viewer->tool == TOOL_PROBE || viewer->tool == TOOL_RULER || viewer->list == LIST_PARTS)
        stage_stale(&viewer->stage, STALE_OVERLAYS);
}

static void centre_on_pointer(Viewer *viewer)
{
    Pointer pointer = stage_pointer(&viewer->stage);
    Hit hit;
    if (!pick(viewer->stage.composer.renderer, &pointer.panel.shot, pointer.panel.width, pointer.panel.height,
              pointer.x, pointer.y, (int)stage_pixels(&viewer->stage, PICK_SLACK), &hit)) {
        stage_notice(&viewer->stage, "That is not on the model");
        return;
    }
    Camera *camera = stage_move_camera(&viewer->stage);
    Double3 forward = camera_axes(camera).forward;
    double depth = camera->orthographic ? camera_distance(camera)
                                        : double3_dot(double3_sub(hit.point, camera->eye), forward);
    camera->target = hit.point;
    camera->eye = double3_step(hit.point, forward, -depth);
    stage_notice(&viewer->stage, "Orbiting about %.6g, %.6g, %.6g", hit.point.x, hit.point.y, hit.point.z);
}

/* Counts a click, and says whether it is the second of two. */
static bool click_is_double(Viewer *viewer)
{
    Mouse *mouse = &viewer->mouse;
    const Stage *stage = &viewer->stage;
    bool is_double = mouse->clicked_when > 0 && stage->now - mouse->clicked_when < DOUBLE_CLICK_SECONDS &&
                     hypot(stage->mouse.x - mouse->clicked_at.x, stage->mouse.y - mouse->clicked_at.y) <=
                         stage_pixels(stage, CLICK_SLIP);
    mouse->clicked_at = stage->mouse;
    mouse->clicked_when = is_double ? 0 : viewer->stage.now;
    return is_double;
}

static void press_target(Viewer *viewer, ClickTarget target)
{
    if (target.kind == TARGET_KEY)
        key_click(viewer, &KEYS[target.number], BY_CLICK);
    else if (target.kind == TARGET_CODE)
        keys_handle(viewer, &(Event){EVENT_KEY, (uint32_t)target.number});
    else if (target.kind == TARGET_BUTTON)
        toolbar_click(viewer, target);
    else if (target.kind == TARGET_MENU)
        menu_click(viewer, target.number);
    else if (target.kind == TARGET_FILE)
        viewer_follow_opener(viewer, opener_choose(&viewer->opener, &viewer->stage, target.number));
    else if (!viewer->stage.document)
        return;
    else if (target.kind == TARGET_PART)
        parts_list_click(&viewer->parts, &viewer->stage, target.number, click_is_double(viewer));
    else if (target.kind == TARGET_AXIS)
        view_along_axis(&viewer->stage, target.number);
    else if (target.kind == TARGET_LIGHT &&
             light_handles_grab(&viewer->light_handles, &viewer->stage, target.number))
        viewer->mouse.drag = DRAG_LIGHT;
    if (target.kind == TARGET_PART_COLOR || target.kind == TARGET_PART_OPACITY) {
        parts_list_paint(&viewer->parts, &viewer->stage, target.number, target.kind == TARGET_PART_COLOR);
        viewer_repaint(viewer);
    } else if (target.kind == TARGET_SECTION) {
        viewer->mouse.drag = DRAG_SLIDER;
        slicing_slide(&viewer->stage);
    } else if (target.kind == TARGET_TIME) {
        viewer->mouse.drag = DRAG_TIME;
        playback_scrub(&viewer->playback, &viewer->stage);
    }
}

static void press(Viewer *viewer, const Event *event)
{
    Mouse *mouse = &viewer->mouse;
    bool left = event->button == BUTTON_LEFT;
    mouse->drag = event->button == BUTTON_MIDDLE || (left && event->key & WITH_SHIFT) ? DRAG_PAN
                  : !left                  ? (event->key & WITH_CTRL ? DRAG_LOOK : DRAG_ZOOM)
                  : event->key & WITH_CTRL ? DRAG_SECTION
                                           : DRAG_ORBIT;
    mouse->drag_length = 0;
    /* With the camera upside down, the model must still follow the hand. */
    Camera camera = camera_for_size(&viewer->stage.shot.camera, viewer->stage.shot.scene, 1, 1);
    Double3 up = axis_direction(viewer->stage.shot.settings.up);
    mouse->orbit_axis = double3_scale(up, double3_dot(camera_axes(&camera).up, up) < -1e-6 ? -1 : 1);
}

static void release(Viewer *viewer)
{
    bool is_click = viewer->mouse.drag == DRAG_ORBIT && !has_slipped(viewer);
    if (viewer->mouse.drag == DRAG_ZOOM && !has_slipped(viewer))
        viewer_open_menu(viewer, MENU_OF_TOPICS, viewer->stage.mouse);
    viewer->mouse.drag = DRAG_NONE;
    if (is_click && viewer->tool == TOOL_RULER)
        ruler_click(&viewer->ruler, &viewer->stage);
    else if (is_click && click_is_double(viewer))
        centre_on_pointer(viewer);
}

void mouse_handle(Viewer *viewer, const Event *event)
{
    Spot by = {event->at.x - viewer->stage.mouse.x, event->at.y - viewer->stage.mouse.y};
    ClickTarget left = targets_find(&viewer->stage.targets, viewer->stage.mouse);
    viewer->stage.mouse = event->at;
    if (viewer->stage.document && (by.x != 0 || by.y != 0))
        move(viewer, by);
    ClickTarget target = targets_find(&viewer->stage.targets, event->at);
    if (target.kind != left.kind || target.number != left.number)
        stage_stale(&viewer->stage, STALE_OVERLAYS);
    if (event->kind == EVENT_PRESS && viewer->menu.is_open && target.kind != TARGET_MENU &&
        target.kind != TARGET_BUTTON)
        viewer_close_menu(viewer);
    else if (event->kind == EVENT_WHEEL && viewer->list != LIST_NONE && target.kind >= TARGET_CARD &&
             target.kind <= TARGET_FILE)
        viewer_scroll(viewer, (int)lround(-3 * CLAMP(event->turns, -100, 100)));
    else if (event->kind == EVENT_PRESS && event->button == BUTTON_LEFT && target.kind != TARGET_NONE)
        press_target(viewer, target);
    else if (viewer->stage.document && event->kind == EVENT_PRESS)
        press(viewer, event);
    else if (viewer->stage.document && event->kind == EVENT_RELEASE)
        release(viewer);
    else if (viewer->stage.document && event->kind == EVENT_WHEEL)
        turn_wheel(viewer, event->turns);
}
