#include "camera/framing.h"

#include "scene/outline.h"

static const double FIRST_AZIMUTH = 30;
static const double FIRST_ELEVATION = 20;
/* The fraction of the picture's width or height that the model may fill: at the widest of a turn, or from one
 * side. */
static const double FILL = 0.92;
static const double TIGHT_FILL = 0.86;

static const struct {
    const char *name;
    double azimuth, elevation;
} STANDARD[STANDARD_VIEWS] = {{"Front", 0, 0},  {"Right", 90, 0}, {"Back", 180, 0},
                              {"Left", -90, 0}, {"Top", 0, 90},   {"Bottom", 0, -90}};

CameraRequest camera_request_default(void)
{
    return (CameraRequest){.view_angle = 30, .zoom = 1, .index = -1};
}

CameraRequest camera_request_for(const Camera *camera)
{
    return (CameraRequest){
        .position = camera->pixels ? (Optional){0} : optional_of(camera->eye),
        .focal_point = camera->pixels ? (Optional){0} : optional_of(camera->target),
        .view_up = camera->pixels ? (Optional){0} : optional_of(camera->up),
        .plane = camera->plane,
        .intrinsics = camera->intrinsics,
        .view_angle = camera->view_angle,
        .zoom = camera->zoom,
        .orthographic = camera->orthographic,
        .pixels = camera->pixels,
        .index = -1,
    };
}

const char *standard_view_name(StandardView view)
{
    return STANDARD[view].name;
}

Double3 front_direction(Axis up)
{
    if (up == AXIS_Z || up == AXIS_MINUS_Z)
        return (Double3){0, up == AXIS_Z ? -1 : 1, 0};
    return (Double3){0, 0, up == AXIS_MINUS_Y ? -1 : 1};
}

enum { SLICES = 64, RIM_POINTS = 48 };

/* The solid that the model sweeps in a turn about an axis, as a stack of discs. In stored units. */
typedef struct Sweep {
    Double3 centre, axis;
    const Box *core; /* or NULL, if no point is a stray */
    double bottom, thickness;
    double radius_squared[SLICES]; /* negative for an empty slice */
} Sweep;

static int slice_at(const Sweep *sweep, double height)
{
    double slice = (height - sweep->bottom) / sweep->thickness;
    return (int)CLAMP(slice, 0, SLICES - 1);
}

/* Returns the square of the point's distance from the axis. */
static double sweep_locate(const Sweep *sweep, Double3 point, double *height)
{
    Double3 offset = double3_sub(point, sweep->centre);
    *height = double3_dot(offset, sweep->axis);
    return fabs(double3_dot(offset, offset) - *height * *height);
}

static void sweep_include(void *shape, Double3 point)
{
    Sweep *sweep = shape;
    if (sweep->core && !box_holds(*sweep->core, point))
        return;
    double height;
    double radius_squared = sweep_locate(sweep, point, &height);
    double *widest = &sweep->radius_squared[slice_at(sweep, height)];
    *widest = MAX(*widest, radius_squared);
}

static bool sweep_holds(const void *shape, Double3 centre, Double3 half_size)
{
    const Sweep *sweep = shape;
    double height;
    double reach = double3_length(half_size);
    double radius = sqrt(sweep_locate(sweep, centre, &height)) + reach;
    for (int slice = slice_at(sweep, height - reach); slice <= slice_at(sweep, height + reach); slice++)
        if (radius * radius >= sweep->radius_squared[slice])
            return false;
    return true;
}

static Sweep sweep_of(const Scene *scene, Double3 centre, Double3 axis)
{
    Double3 size = box_size(scene_framed(scene));
    double height = fabs(size.x * axis.x) + fabs(size.y * axis.y) + fabs(size.z * axis.z);
    Sweep sweep = {.centre = centre,
                   .axis = axis,
                   .core = scene->strays > 0 ? &scene->core : NULL,
                   .thickness = MAX(height, 1e-30) / SLICES};
    sweep.bottom = double3_dot(double3_sub(box_centre(scene_framed(scene)), centre), axis) - height / 2;
    for (int slice = 0; slice < SLICES; slice++)
        sweep.radius_squared[slice] = -1;
    outline_draws(&(Outline){sweep_holds, sweep_include, &sweep}, scene->draws.items, scene->draws.count);
    for (int corner = 0; corner < 8 && scene->draws.count == 0; corner++)
        sweep_include(&sweep, box_corner(scene_framed(scene), corner));
    return sweep;
}

/* The distance from the target at which a point, given from the target, just fits in the picture. */
static double distance_to_see(Double3 point, const CameraAxes *axes, Spread spread, bool orthographic)
{
    double across = fabs(double3_dot(point, axes->right)) / (FILL * spread.x);
    double up = fabs(double3_dot(point, axes->up)) / (FILL * spread.y);
    return MAX(across, up) - (orthographic ? 0 : double3_dot(point, axes->forward));
}

static double distance_to_see_all(const Sweep *sweep, Axis up, const CameraAxes *axes, Spread spread,
                                  bool orthographic)
{
    double distance = 0;
    for (int step = 0; step < RIM_POINTS; step++) {
        Double3 outward = double3_turn(front_direction(up), sweep->axis, step * 360.0 / RIM_POINTS);
        for (int rim = 0; rim < 2 * SLICES; rim++) {
            int slice = rim / 2;
            if (sweep->radius_squared[slice] < 0)
                continue;
            Double3 hub = double3_scale(sweep->axis, sweep->bottom + (slice + rim % 2) * sweep->thickness);
            Double3 point = double3_step(hub, outward, sqrt(sweep->radius_squared[slice]));
            double needed = distance_to_see(point, axes, spread, orthographic);
            distance = MAX(distance, needed);
        }
    }
    return distance;
}

double model_shape(const Camera *camera, const Scene *scene, Axis up)
{
    Camera sized = camera_for_size(camera, scene, 1, 1);
    CameraAxes axes = camera_axes(&sized);
    Sweep sweep = sweep_of(scene, box_centre(scene_framed(scene)), axis_direction(up));
    double spread = camera_spread(&sized, 1, 1).y * sized.zoom;
    double for_height =
        distance_to_see_all(&sweep, up, &axes, (Spread){INFINITY, spread}, sized.orthographic);
    double shape = 0.1;
    while (shape < 10 && distance_to_see_all(&sweep, up, &axes, (Spread){shape * spread, spread},
                                             sized.orthographic) > for_height)
        shape *= 1.04;
    return shape;
}

/* Sets the eye's distance in stored units, but keeps it outside the model. */
/* From that far, the eye can go all round its target without entering the model. */
static double distance_outside(const Scene *scene, Double3 target)
{
    return 1.05 * box_radius(scene_framed(scene)) +
           double3_length(double3_sub(box_centre(scene_framed(scene)), target));
}

static void stand_at(Camera *camera, const Scene *scene, double distance)
{
    double outside = distance_outside(scene, placement_to_stored(&scene->placement, camera->target));
    if (camera->orthographic && distance > 1e-6 * outside && distance < outside)
        camera->zoom *= outside / distance;
    camera->eye = double3_step(camera->target, camera_axes(camera).forward,
                               -MAX(distance, outside) / scene->placement.scale);
}

/* Far enough for a full turn about the up axis. */
static void stand_back(Camera *camera, const Scene *scene, Axis up, int width, int height)
{
    Sweep sweep = sweep_of(scene, placement_to_stored(&scene->placement, camera->target), axis_direction(up));
    CameraAxes axes = camera_axes(camera);
    stand_at(
        camera, scene,
        distance_to_see_all(&sweep, up, &axes, camera_spread(camera, width, height), camera->orthographic));
}

/* The model pushes out the four sides of the view frustum: right, left, top and bottom. */
typedef struct Frustum {
    Double3 normals[4];
    double offsets[4];
    const Box *core; /* or NULL, if no point is a stray */
} Frustum;

static bool frustum_holds(const void *shape, Double3 centre, Double3 half_size)
{
    const Frustum *frustum = shape;
    for (int side = 0; side < 4; side++) {
        Double3 n = frustum->normals[side];
        if (double3_dot(n, centre) + double3_dot((Double3){fabs(n.x), fabs(n.y), fabs(n.z)}, half_size) >
            frustum->offsets[side])
            return false;
    }
    return true;
}

static void frustum_include(void *shape, Double3 point)
{
    Frustum *frustum = shape;
    for (int side = 0; side < 4 && (!frustum->core || box_holds(*frustum->core, point)); side++)
        frustum->offsets[side] = MAX(frustum->offsets[side], double3_dot(frustum->normals[side], point));
}

/* Keeps the direction of view, and moves the camera until the model touches two opposite sides of the
 * frustum. With its apex at (x, z), along right and forward, and a slope s, the right and left sides have the
 * offsets x - s z and -x - s z. */
static bool fill_picture(Camera *camera, const Scene *scene, int width, int height)
{
    CameraAxes axes = camera_axes(camera);
    Spread spread = camera_spread(camera, width, height);
    const Double3 across[2] = {axes.right, axes.up};
    const double slopes[2] = {TIGHT_FILL * spread.x, TIGHT_FILL * spread.y};
    Frustum frustum = {.offsets = {-INFINITY, -INFINITY, -INFINITY, -INFINITY},
                       .core = scene->strays > 0 ? &scene->core : NULL};
    for (int side = 0; side < 4; side++)
        frustum.normals[side] = double3_step(double3_scale(across[side / 2], side % 2 ? -1 : 1), axes.forward,
                                             camera->orthographic ? 0 : -slopes[side / 2]);
    outline_draws(&(Outline){frustum_holds, frustum_include, &frustum}, scene->draws.items,
                  scene->draws.count);

    double middle = double3_dot(box_centre(scene_framed(scene)), axes.forward);
    Double3 target = double3_scale(axes.forward, middle);
    double distance = 0;
    for (size_t i = 0; i < 2; i++) {
        const double *offsets = frustum.offsets + 2 * i;
        target = double3_step(target, across[i], (offsets[0] - offsets[1]) / 2);
        distance =
            MAX(distance, (offsets[0] + offsets[1]) / (2 * slopes[i]) + (camera->orthographic ? 0 : middle));
    }
    /* Through a wide lens, a target off the centre would only push the eye farther away. */
    if (!camera->orthographic && distance < distance_outside(scene, target))
        return false;
    camera_shift(camera, double3_sub(placement_to_file(&scene->placement, target), camera->target));
    stand_at(camera, scene, distance);
    return true;
}

/* Looks at `target` from the model's front, and then from so far round and up. */
static void look_from(Camera *camera, const Scene *scene, Axis up, double azimuth, double elevation)
{
    double some_distance =
        box_radius(scene_framed(scene)) / scene->placement.scale + double3_length(camera->target);
    camera->eye = double3_step(camera->target, front_direction(up), some_distance);
    camera->up = axis_direction(up);
    camera_turn(camera, axis_direction(up), azimuth);
    camera_raise(camera, elevation);
}

/* A file's camera has no target, so it gets one as far away as the model's centre. */
static CameraRequest request_with_file_camera(CameraRequest request, const Scene *scene)
{
    const FileCamera *own = &scene->asset->graph.cameras.items[request.index];
    Transform world = own->node == NO_INDEX ? IDENTITY : scene->posture.worlds.items[own->node];
    world = transform_shows(&world) && transform_determinant(&world) != 0 ? world : IDENTITY;
    Double3 forward = double3_unit(transform_direction(&world, (Double3){0, 0, -1}));
    Double3 to_centre =
        double3_sub(placement_to_file(&scene->placement, box_centre(scene->bounds)), world.shift);
    double distance =
        MAX(double3_dot(to_centre, forward), 0.2 * scene_radius(scene) / scene->placement.scale);
    if (!request.position.given)
        request.position = optional_of(world.shift);
    if (!request.focal_point.given)
        request.focal_point = optional_of(double3_step(world.shift, forward, distance));
    if (!request.view_up.given)
        request.view_up = optional_of(double3_unit(transform_direction(&world, (Double3){0, 1, 0})));
    if (request.view_angle == camera_request_default().view_angle)
        request.view_angle =
            CLAMP(atan(own->half_height / (own->is_orthographic ? distance : 1)) * (360 / M_PI), 1e-6, 179.9);
    request.orthographic |= own->is_orthographic;
    request.index = -1;
    return request;
}

Camera camera_frame(const CameraRequest *request, const Scene *scene, Axis up, int width, int height)
{
    if (request->index >= 0) {
        CameraRequest settled = request_with_file_camera(*request, scene);
        return camera_frame(&settled, scene, up, width, height);
    }
    Double3 centre = placement_to_file(&scene->placement, box_centre(scene_framed(scene)));
    Camera camera = {
        .eye = optional_triple(request->position),
        .target = request->focal_point.given ? optional_triple(request->focal_point) : centre,
        .view_angle = request->view_angle,
        .plane = request->plane,
        .intrinsics = request->intrinsics,
        .zoom = 1,
        .orthographic = request->orthographic,
        .pixels = request->pixels,
    };
    bool placed = request->position.given || request->pixels;
    if (!placed)
        look_from(&camera, scene, up, FIRST_AZIMUTH, FIRST_ELEVATION);
    else if (camera_distance(&camera) == 0)
        camera.target = double3_step(camera.eye, front_direction(up),
                                     -box_radius(scene_framed(scene)) / scene->placement.scale);
    camera.up = request->view_up.given ? optional_triple(request->view_up) : axis_direction(up);
    if (request->azimuth != 0 || request->elevation != 0)
        camera = camera_for_size(&camera, scene, width, height);
    camera_turn(&camera, double3_unit(camera.up), request->azimuth);
    camera_raise(&camera, request->elevation);
    bool may_fill = request->fills && !request->focal_point.given && scene->draws.count > 0;
    if (!placed && !(may_fill && fill_picture(&camera, scene, width, height)))
        stand_back(&camera, scene, up, width, height);
    camera.zoom *= request->zoom;
    return camera;
}

Camera camera_standard(const Camera *like, StandardView view, const Scene *scene, Axis up, int width,
                       int height)
{
    Camera camera = {
        .target = placement_to_file(&scene->placement, box_centre(scene_framed(scene))),
        .view_angle = like->view_angle,
        .zoom = 1,
        .orthographic = like->orthographic || like->pixels,
    };
    look_from(&camera, scene, up, STANDARD[view].azimuth, STANDARD[view].elevation);
    stand_back(&camera, scene, up, width, height);
    return camera;
}
