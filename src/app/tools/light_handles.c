#include "app/tools/light_handles.h"

#include "render/lights.h"

/* The sphere's radius, as a fraction of the picture's shorter side. */
static const double SPHERE = 0.42;

typedef struct Handle {
    Light light; /* in the file's coordinates */
    Spot spot;
    bool on_sphere, is_behind;
} Handle;

static Double3 centre_of(const Scene *scene)
{
    return placement_to_file(&scene->placement, box_centre(scene->bounds));
}

static Handle handle_of(const Panel *panel, int number)
{
    const Shot *shot = &panel->shot;
    View view = view_create(&shot->camera, shot->scene, panel->width, panel->height);
    Handle handle = {.light = light_of(shot->scene, &view, &shot->settings, number)};
    handle.light.position = placement_to_file(&shot->scene->placement, handle.light.position);
    Double3 direction = double3_unit(double3_sub(handle.light.position, centre_of(shot->scene)));
    handle.is_behind = double3_dot(direction, view.axes.forward) > 0;
    handle.on_sphere = !panel_spot(panel, handle.light.position, &handle.spot) ||
                       fabs(handle.spot.x - panel->x - panel->width / 2.0) > 0.48 * panel->width ||
                       fabs(handle.spot.y - panel->y - panel->height / 2.0) > 0.48 * panel->height;
    double radius = SPHERE * MIN(panel->width, panel->height);
    if (handle.on_sphere)
        handle.spot = (Spot){panel->x + panel->width / 2.0 + radius * double3_dot(direction, view.axes.right),
                             panel->y + panel->height / 2.0 - radius * double3_dot(direction, view.axes.up)};
    return handle;
}

void light_handles_draw(const LightHandles *light_handles, const Desk *desk, const Panel *panel)
{
    const Settings *settings = &panel->shot.settings;
    for (int i = 0; light_handles->are_shown && i < settings_light_count(settings, panel->shot.scene); i++) {
        Handle handle = handle_of(panel, i);
        Double3 color = handle.light.color;
        double brightest = MAX(MAX(color.x, color.y), MAX(color.z, 1e-3));
        uint32_t ink =
            settings->lights_off >> i & 1
                ? CARD_FAINT
                : pixel_pack(double3_step((Double3){0.25, 0.25, 0.25}, color, 0.75 / brightest), 1);
        Spot centre;
        if (panel_spot(panel, centre_of(panel->shot.scene), &centre))
            canvas_line(
                desk->screen, handle.spot,
                (Spot){0.75 * handle.spot.x + 0.25 * centre.x, 0.75 * handle.spot.y + 0.25 * centre.y},
                MAX(desk->size / 8.0, 1), ink);
        desk_stroke(desk, handle.spot, handle.spot, handle.is_behind ? 1.15 : 1.6, ink);
        char name[] = {(char)('1' + i), '\0'};
        font_draw(
            desk->font, desk->screen,
            (Spot){round(handle.spot.x - font_width(desk->font, desk->size, name) / 2.0), handle.spot.y},
            desk->size, 0xff101418, name);
        targets_add(desk->targets, TARGET_LIGHT, i,
                    (Rect){(int)handle.spot.x - desk->size, (int)handle.spot.y - desk->size, 2 * desk->size,
                           2 * desk->size});
    }
}

bool light_handles_grab(LightHandles *light_handles, const Stage *stage, int number)
{
    Panel panel = stage_pointer(stage).panel;
    if (number >= settings_light_count(&stage->shot.settings, stage->shot.scene))
        return false;
    light_handles->held = number;
    light_handles->held_on_sphere = handle_of(&panel, number).on_sphere;
    return true;
}

void light_handles_drag(LightHandles *light_handles, Stage *stage, Spot by)
{
    Panel panel = stage_pointer(stage).panel;
    Lights *lights = &stage->shot.settings.lights;
    for (int count = settings_light_count(&stage->shot.settings, stage->shot.scene); lights->count < count;
         lights->count++)
        lights->items[lights->count] = handle_of(&panel, lights->count).light;
    Double3 *position = &lights->items[light_handles->held].position;
    Camera camera = camera_for_size(&panel.shot.camera, panel.shot.scene, panel.width, panel.height);
    CameraAxes axes = camera_axes(&camera);
    Double3 centre = centre_of(panel.shot.scene);
    Double3 direction = double3_sub(*position, centre);
    if (light_handles->held_on_sphere) {
        double radius = SPHERE * MIN(panel.width, panel.height);
        Double3 across =
            double3_step(double3_scale(axes.right, (stage->mouse.x - panel.x - panel.width / 2.0) / radius),
                         axes.up, (panel.y + panel.height / 2.0 - stage->mouse.y) / radius);
        double along =
            copysign(sqrt(MAX(1 - double3_dot(across, across), 1e-6)), double3_dot(direction, axes.forward));
        *position = double3_step(centre, double3_unit(double3_step(across, axes.forward, along)),
                                 double3_length(direction));
    } else {
        double depth = camera.orthographic ? 1
                                           : double3_dot(double3_sub(*position, camera.eye), axes.forward) /
                                                 camera_distance(&camera);
        *position = double3_step(*position,
                                 camera_offset_across(&camera, panel.width, panel.height, by.x, by.y), depth);
    }
    stage_notice(stage, "Light %d at %.4g, %.4g, %.4g", light_handles->held + 1, position->x, position->y,
                 position->z);
    stage_stale(stage, STALE_MOVING);
}
