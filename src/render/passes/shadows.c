#include "render/passes/shadows.h"

enum { FINE_SIDE = 2048, FACES = 6 };

/* A light that sees the whole model within this tangent of its axis needs one map, and any other six. */
static const double WIDEST_SPREAD = 1.5;
/* A few empty texels all round, for what lies outside. */
static const double MARGIN = 1.01;

static Camera camera_at(const Scene *scene, Double3 light, Double3 direction, Double3 up, double spread)
{
    Double3 eye = placement_to_file(&scene->placement, light);
    return (Camera){
        .eye = eye,
        .target = double3_step(eye, double3_unit(direction),
                               MAX(double3_length(direction), scene_radius(scene)) / scene->placement.scale),
        .up = up,
        .plane = optional_of((Double3){1, 2 * MARGIN * spread, 2 * MARGIN * spread}),
        .zoom = 1};
}

static double spread_to_see_all(const Scene *scene, const Camera *camera, Double3 light)
{
    CameraAxes axes = camera_axes(camera);
    double spread = 1e-12;
    for (int corner = 0; corner < 8; corner++) {
        Double3 direction = double3_sub(box_corner(scene->bounds, corner), light);
        double depth = double3_dot(direction, axes.forward);
        double aside = MAX(fabs(double3_dot(direction, axes.right)), fabs(double3_dot(direction, axes.up)));
        spread = MAX(spread, depth > 0 ? aside / depth : INFINITY);
    }
    return spread;
}

static bool draw_shadow(Shadow *shadow, DepthPass *pass, const Scene *scene, const Settings *settings,
                        int side)
{
    Double3 light = double3_of(shadow->position);
    Double3 direction = double3_sub(box_centre(scene->bounds), light);
    Camera camera = camera_at(scene, light, direction, (Double3){0, 1, 0}, 1);
    double spread = double3_length(direction) > 0 ? spread_to_see_all(scene, &camera, light) : INFINITY;
    bool is_cube = spread > WIDEST_SPREAD;
    side = is_cube ? side * 5 / 8 : side;
    size_t texels = (size_t)side * (size_t)side;
    Plan plan = plan_for(scene, settings, FOR_SHADOW, side, side);
    if (!ARRAY_RESIZE(shadow->inverse_depth, (is_cube ? FACES : 1) * texels + 4))
        return false;
    for (int face = is_cube ? FACES - 1 : 0; face >= 0; face--) {
        camera = is_cube ? camera_at(scene, light, axis_direction((Axis)face),
                                     axis_direction((Axis)((face / 2 + 2) % 3 * 2)), 1)
                         : camera_at(scene, light, direction, camera.up, spread);
        if (!depth_pass_draw(pass, scene, &camera, settings, &plan,
                             shadow->inverse_depth.items + (size_t)face * texels, &shadow->map))
            return false;
    }
    shadow->map.is_cube = is_cube;
    shadow->map.anchor = is_cube ? shadow->position : shadow->map.anchor;
    return true;
}

/* Floats cannot tell depths apart from much farther, and the rays are as good as parallel by then. */
static Float3 no_farther_than_needed(const Scene *scene, Float3 light)
{
    const double most_radii = 300;
    Double3 direction = double3_sub(double3_of(light), box_centre(scene->bounds));
    double radii = double3_length(direction) / scene_radius(scene);
    return radii <= most_radii
               ? light
               : float3_of(double3_step(box_centre(scene->bounds), direction, most_radii / radii));
}

bool shadows_update(Shadows *shadows, DepthPass *pass, Frame *frame, const Settings *settings)
{
    /* The rig moves with the camera, so its maps last for only a frame. */
    Lighting *lighting = &frame->lighting;
    bool is_coarse = frame->plan.has_coarse_maps && lighting->lights_are_soft && lighting->light_count > 0;
    uint64_t key = depth_pass_key(frame->scene, settings) << 1 | is_coarse;
    bool has_sun = double3_length(double3_of(lighting->sun.color)) > 0;
    for (int i = 0; i < lighting->light_count + has_sun; i++) {
        PointLight *light = i < lighting->light_count ? &lighting->lights[i] : &lighting->sun;
        Shadow *shadow = &shadows->of[i < lighting->light_count ? i : MAX_LIGHTS];
        Float3 position = no_farther_than_needed(frame->scene, light->position);
        if (shadow->key != key ||
            double3_length(double3_sub(double3_of(shadow->position), double3_of(position))) > 0) {
            shadow->key = 0;
            shadow->position = position;
            if (!draw_shadow(shadow, pass, frame->scene, settings, is_coarse ? FINE_SIDE / 2 : FINE_SIDE))
                return false;
            shadow->key = key;
            shadows->maps_drawn++;
        }
        shadow->map.light = position;
        light->shadow = &shadow->map;
    }
    return true;
}

void shadows_free(Shadows *shadows)
{
    for (size_t i = 0; i < COUNT_OF(shadows->of); i++)
        ARRAY_FREE(shadows->of[i].inverse_depth);
}
