#include "render/lights.h"

#include "camera/framing.h"

/* A photographer's three lights, as directions right, up and toward the camera: key, fill and rim. The
 * balanced rig leaves white short of its limit, and stands near enough to fall off across a flat face. */
static const struct {
    Light lights[RIG_LIGHTS];
    double radii_away;
} RIGS[] = {
    [RIG_BRIGHT] = {{{{-0.45, 0.58, 0.68}, {0.84, 0.82, 0.79}},
                     {{0.62, -0.18, 0.76}, {0.29, 0.31, 0.35}},
                     {{0.55, 0.75, -0.37}, {0.27, 0.28, 0.30}}},
                    8},
    [RIG_BALANCED] = {{{{-0.50, 0.58, 0.64}, {0.63, 0.615, 0.585}},
                       {{0.60, -0.08, 0.80}, {0.31, 0.325, 0.355}},
                       {{0.55, 0.70, -0.45}, {0.20, 0.21, 0.22}}},
                      4},
};
static const double USUAL_AMBIENT = 0.22;

Light light_of(const Scene *scene, const View *view, const Settings *settings, int number)
{
    if (settings->lights.count > 0) {
        Light light = settings->lights.items[number];
        return (Light){within_reach(placement_to_stored(&scene->placement, light.position)), light.color};
    }
    Light light = RIGS[settings->rig].lights[number];
    Double3 direction = double3_scale(view->axes.right, light.position.x);
    direction = double3_step(double3_step(direction, view->axes.up, light.position.y), view->axes.forward,
                             -light.position.z);
    return (Light){double3_step(box_centre(scene->bounds), direction,
                                RIGS[settings->rig].radii_away * scene_radius(scene)),
                   light.color};
}

/* The user's environment stands on the up axis. The studio follows the camera, as the rig does. */
static void turn_environment(Lighting *lighting, const View *view, const Settings *settings)
{
    Double3 up = settings->environment ? axis_direction(settings->up) : view->axes.up;
    Double3 front =
        settings->environment ? front_direction(settings->up) : double3_scale(view->axes.forward, -1);
    Float3 rows[3] = {float3_of(double3_cross(up, front)), float3_of(up), float3_of(front)};
    for (int i = 0; i < 9; i++)
        lighting->environment_axes[i / 3].raw[i % 3] = rows[i % 3].raw[i / 3];
}

Lighting lighting_of(const Scene *scene, const View *view, const Settings *settings, const Plan *plan)
{
    Lighting lighting = {
        /* With no light, Phong's pixels would only interpolate colours, as Gouraud's do. */
        .shading = plan->is_lit ? settings->shading : MIN(settings->shading, SHADING_GOURAUD),
        .at_centroid = settings->light_at == LIGHT_AT_CENTROID,
        .edges = plan->edges,
        .tint = settings->tint,
        .ambient =
            float3_of(settings->ambient.given ? optional_triple(settings->ambient)
                                              : (Double3){USUAL_AMBIENT, USUAL_AMBIENT, USUAL_AMBIENT}),
        .environment = settings->environment,
        .tone_mapping = settings->tone_mapping,
        .exposure = (float)settings->exposure,
        .is_shadowed = plan->has_occlusion || plan->has_shadows,
        .lights_are_soft = settings->lights.count == 0,
        .eye = view->eye,
        .eye_is_point = view->perspective,
    };
    turn_environment(&lighting, view, settings);
    for (int i = 0; i < settings_light_count(settings); i++) {
        Light light = light_of(scene, view, settings, i);
        if (!(settings->lights_off >> i & 1))
            lighting.lights[lighting.light_count++] =
                (PointLight){float3_of(light.position), float3_of(light.color), NULL};
    }
    return lighting;
}
