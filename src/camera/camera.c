#include "camera/camera.h"

Camera camera_for_size(const Camera *camera, const Scene *scene, int width, int height)
{
    if (!camera->pixels)
        return *camera;
    /* Looking along +z with y down, from well in front of the model, one unit to a pixel. */
    double depth = placement_to_file(&scene->placement, box_centre(scene->bounds)).z;
    double distance = ldexp(4, ilogb(scene_radius(scene) / scene->placement.scale + width + height));
    Double3 target = {(width - 1) / 2.0, (height - 1) / 2.0, round(depth)};
    return (Camera){
        .eye = {target.x, target.y, target.z - distance},
        .target = target,
        .up = {0, -1, 0},
        .view_angle = atan(height / (2 * distance)) * (360 / M_PI),
        .zoom = camera->zoom,
        .orthographic = true,
    };
}

Camera camera_squeezed(const Camera *camera, const Scene *scene, int width, int height)
{
    Camera own = camera_for_size(camera, scene, width, height);
    Spread spread = camera_spread(&own, width, height);
    own.plane = optional_of((Double3){1, 2 * spread.x, 2 * spread.y});
    Spread principal = camera_principal_point(&own, width, height);
    own.shift[0] = principal.x;
    own.shift[1] = principal.y;
    own.intrinsics.given = false;
    own.zoom = 1;
    return own;
}

CameraAxes camera_axes(const Camera *camera)
{
    Double3 forward = double3_unit(double3_sub(camera->target, camera->eye));
    Double3 right = double3_cross(forward, double3_unit(camera->up));
    if (double3_length(right) < 1e-9) {
        /* Looking along `up`, as if the eye had risen or sunk there from the front. */
        Double3 stand_in =
            fabs(forward.z) < 0.9 ? (Double3){0, 0, forward.y < 0 ? -1 : 1} : (Double3){0, -forward.z, 0};
        right = double3_cross(forward, stand_in);
    }
    right = double3_unit(right);
    return (CameraAxes){right, double3_cross(right, forward), forward};
}

Spread camera_spread(const Camera *camera, int width, int height)
{
    const double *lens = camera->intrinsics.value;
    if (camera->intrinsics.given)
        return (Spread){width / (2 * lens[0] * camera->zoom), height / (2 * lens[1] * camera->zoom)};
    const double *plane = camera->plane.value;
    if (camera->plane.given)
        return (Spread){plane[1] / (2 * plane[0] * camera->zoom), plane[2] / (2 * plane[0] * camera->zoom)};
    double y = tan(radians(camera->view_angle) / 2) / camera->zoom;
    return (Spread){y * width / height, y};
}

Spread camera_principal_point(const Camera *camera, int width, int height)
{
    const double *lens = camera->intrinsics.value;
    return camera->intrinsics.given ? (Spread){(lens[2] + 0.5) / width - 0.5, (lens[3] + 0.5) / height - 0.5}
                                    : (Spread){camera->shift[0], camera->shift[1]};
}

double camera_distance(const Camera *camera)
{
    return double3_length(double3_sub(camera->target, camera->eye));
}

Double3 camera_offset_across(const Camera *camera, int width, int height, double right, double down)
{
    CameraAxes axes = camera_axes(camera);
    Spread spread = camera_spread(camera, width, height);
    double reach = 2 * camera_distance(camera);
    return double3_step(double3_scale(axes.right, right * reach * spread.x / width), axes.up,
                        -down * reach * spread.y / height);
}

void camera_turn(Camera *camera, Double3 axis, double angle)
{
    if (angle == 0)
        return;
    if (double3_length(double3_cross(camera_axes(camera).forward, double3_unit(camera->up))) < 1e-9)
        camera->up = camera_axes(camera).up;
    camera->eye =
        double3_add(camera->target, double3_turn(double3_sub(camera->eye, camera->target), axis, angle));
    camera->up = double3_turn(camera->up, axis, angle);
}

void camera_raise(Camera *camera, double angle)
{
    camera_turn(camera, camera_axes(camera).right, -angle);
}

void camera_switch_projection(Camera *camera, const Scene *scene)
{
    /* In perspective the eye does the zooming. An orthographic eye stays outside the model, or it would cut
     * it. */
    Double3 centre = placement_to_file(&scene->placement, box_centre(scene->bounds));
    double outside =
        double3_length(double3_sub(centre, camera->target)) + scene_radius(scene) / scene->placement.scale;
    double distance = camera_distance(camera);
    double factor = camera->orthographic ? 1 / camera->zoom : MAX(outside / distance, 1);
    camera->eye = double3_step(camera->target, camera_axes(camera).forward, -distance * factor);
    camera->zoom *= factor;
    camera->orthographic = !camera->orthographic;
}

void camera_shift(Camera *camera, Double3 by)
{
    camera->eye = double3_add(camera->eye, by);
    camera->target = double3_add(camera->target, by);
}

void camera_approach(Camera *camera, Double3 point, double factor)
{
    Double3 forward = camera_axes(camera).forward;
    Double3 offset = double3_sub(point, camera->target);
    if (camera->orthographic) {
        Double3 across = double3_step(offset, forward, -double3_dot(offset, forward));
        camera_shift(camera, double3_scale(across, 1 - 1 / factor));
        camera->zoom *= factor;
    } else {
        camera->target = double3_step(point, offset, -1 / factor);
        camera->eye = double3_step(point, double3_sub(camera->eye, point), 1 / factor);
    }
}
