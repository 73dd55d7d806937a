#include "app/mouse.h"
#include "render/inspect/pick.h"

#include "app/wheel.h"
#include "base/report.h"

/* For a drag of the window's height. */
static const double ORBIT_DEGREES = 220;
static const double ZOOM_FACTOR = 20;
static const double WHEEL_FACTOR = 1.15;
/* In the mouse's units: how far a click may slip, and how far from the model it may land. */
static const double CLICK_SLIP = 4;
static const double PICK_SLACK = 5;

/* The panel under the pointer, and the pixel within it. */
typedef struct Pointer {
    Panel panel;
    int x, y;
} Pointer;

static Pointer pointer_at(const Viewer *viewer, int x, int y)
{
    x = (int)(x * viewer->window.density);
    y = (int)(y * viewer->window.density);
    Panel panels[MAX_PANELS];
    int last =
        lay_out(viewer->layout, &viewer->shot, viewer->window.width, viewer->window.height, panels) - 1;
    while (last > 0 && x < panels[last].x)
        last--;
    Pointer pointer = {panels[last], x - panels[last].x, y - panels[last].y};
    pointer.panel.width = MAX(pointer.panel.width, 1);
    pointer.panel.height = MAX(pointer.panel.height, 1);
    return pointer;
}

static bool pick_at(const Viewer *viewer, const Pointer *pointer, double slack, Double3 *point)
{
    const Panel *panel = &pointer->panel;
    Hit hit = {0};
    bool found = pick(viewer->composer.renderer, &panel->shot, panel->width, panel->height,
                               pointer->x, pointer->y, (int)(slack * viewer->window.density), &hit);
    *point = hit.point;
    return found;
}

static void turn_wheel(Viewer *viewer, const SDL_MouseWheelEvent *wheel)
{
    int x;
    int y;
    SDL_GetMouseState(&x, &y);
    Camera *camera = viewer_move_camera(viewer);
    Pointer pointer = pointer_at(viewer, x, y);
    Panel *panel = &pointer.panel;
    double zoom = panel->shot.camera.zoom;
    wheel_zoom(viewer->composer.renderer, &panel->shot, panel->width, panel->height, pointer.x, pointer.y,
               pow(WHEEL_FACTOR, CLAMP(wheel->preciseY, -10, 10)));
    /* A panel has a lens of its own. */
    camera->eye = panel->shot.camera.eye;
    camera->target = panel->shot.camera.target;
    camera->zoom *= panel->shot.camera.zoom / zoom;
}

static void drag(Viewer *viewer, const SDL_MouseMotionEvent *motion)
{
    viewer->drag_length += hypot(motion->xrel, motion->yrel);
    if (viewer->ruler.is_on && viewer->drag_length <= CLICK_SLIP)
        return;
    double right = motion->xrel * viewer->window.density;
    double down = motion->yrel * viewer->window.density;
    double height = viewer->window.height;
    Camera *camera = viewer_move_camera(viewer);
    if (viewer->drag == DRAG_ORBIT) {
        camera_turn(camera, viewer->orbit_axis, -ORBIT_DEGREES * right / height);
        camera_raise(camera, ORBIT_DEGREES * down / height);
    } else if (viewer->drag == DRAG_PAN) {
        Pointer pointer = pointer_at(viewer, motion->x, motion->y);
        camera_shift(camera, camera_way_across(&pointer.panel.shot.camera, pointer.panel.width,
                                               pointer.panel.height, -right, -down));
    } else {
        zoom_about(&viewer->shot, camera->target, pow(ZOOM_FACTOR, -down / height));
    }
}

static void centre_on(Viewer *viewer, Double3 point)
{
    Camera *camera = viewer_move_camera(viewer);
    Double3 forward = camera_axes(camera).forward;
    double depth = camera->orthographic ? camera_distance(camera)
                                        : double3_dot(double3_sub(point, camera->eye), forward);
    camera->target = point;
    camera->eye = double3_step(point, forward, -depth);
    viewer_notice(viewer, "Orbiting about %.6g, %.6g, %.6g", point.x, point.y, point.z);
}

static void measure_to(Viewer *viewer, Double3 point)
{
    Ruler *ruler = &viewer->ruler;
    ruler->count %= 2;
    ruler->ends[ruler->count++] = point;
    if (ruler->count == 1) {
        viewer_notice(viewer, "Click the second point");
        return;
    }
    viewer_notice(viewer, "Distance %.6g", double3_length(double3_sub(ruler->ends[1], ruler->ends[0])));
    report("%s", viewer->notice.text);
}

static void press(Viewer *viewer, const SDL_MouseButtonEvent *button)
{
    bool left = button->button == SDL_BUTTON_LEFT;
    bool pans = button->button == SDL_BUTTON_MIDDLE || (left && SDL_GetModState() & KMOD_SHIFT);
    viewer->drag = pans                                 ? DRAG_PAN
                   : left                               ? DRAG_ORBIT
                   : button->button == SDL_BUTTON_RIGHT ? DRAG_ZOOM
                                                        : DRAG_NONE;
    viewer->drag_length = 0;
    /* With the camera upside down, the model must still follow the hand. */
    Camera camera = camera_for_size(&viewer->shot.camera, viewer->shot.scene, 1, 1);
    Double3 up = axis_direction(viewer->shot.settings.up);
    viewer->orbit_axis = double3_scale(up, double3_dot(camera_axes(&camera).up, up) < -1e-6 ? -1 : 1);
}

static void release(Viewer *viewer, const SDL_MouseButtonEvent *button)
{
    bool is_click = viewer->drag == DRAG_ORBIT && viewer->drag_length <= CLICK_SLIP;
    viewer->drag = DRAG_NONE;
    if (!is_click || !(viewer->ruler.is_on || button->clicks == 2))
        return;
    Pointer pointer = pointer_at(viewer, button->x, button->y);
    Double3 point;
    if (!pick_at(viewer, &pointer, PICK_SLACK, &point))
        viewer_notice(viewer, "That is not on the model");
    else if (viewer->ruler.is_on)
        measure_to(viewer, point);
    else
        centre_on(viewer, point);
}

void mouse_handle(Viewer *viewer, const SDL_Event *event)
{
    if (!viewer->document)
        return;
    if (event->type == SDL_MOUSEBUTTONDOWN)
        press(viewer, &event->button);
    else if (event->type == SDL_MOUSEBUTTONUP)
        release(viewer, &event->button);
    else if (event->type == SDL_MOUSEWHEEL)
        turn_wheel(viewer, &event->wheel);
    else if (event->type == SDL_MOUSEMOTION && viewer->drag != DRAG_NONE)
        drag(viewer, &event->motion);
}
