#include "render/lights.h"

#include "camera/framing.h"

#include <cglm/struct/vec3.h>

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

/* Far enough for its rays to be parallel. */
static Double3 far_toward(const Scene *scene, Double3 direction)
{
    const double radii_away = 1000;
    return double3_step(box_centre(scene->bounds), direction, radii_away * scene_radius(scene));
}

/* The shaders multiply a light by pi, so that an intensity of 1 makes white white. A file's lights have no
 * such factor. */
static PointLight file_light_of(const Scene *scene, int number)
{
    const PlacedLight *placed = &scene->lights[number];
    const FileLight *light = placed->light;
    if (light->kind == LIGHT_DIRECTIONAL)
        return (PointLight){float3_of(far_toward(scene, double3_scale(placed->direction, -1))),
                            glms_vec3_divs(light->color, GLM_PIf)};
    double scale = scene->placement.scale;
    float brightest = MAX(glms_vec3_max(light->color), 1e-30f);
    Falloff falloff = {(float)CLAMP(brightest / M_PI * scale * scale, 1e-30, 1e30),
                       (float)MIN(pow(light->range * scale, -2), 1e30), float3_of(placed->direction), 0, 1};
    if (light->kind == LIGHT_SPOT) {
        falloff.cone_scale = 1 / MAX(light->inner_cosine - light->outer_cosine, 0.001f);
        falloff.cone_offset = -light->outer_cosine * falloff.cone_scale;
    }
    return (PointLight){float3_of(placed->position), glms_vec3_divs(light->color, brightest), falloff};
}

Light light_of(const Scene *scene, const View *view, const Settings *settings, int number)
{
    if (settings_use_file_lights(settings, scene)) {
        PointLight light = file_light_of(scene, number);
        return (Light){double3_of(light.position), double3_of(glms_vec3_clamp(light.color, 0, 1))};
    }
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

static PointLight sun_of(const Scene *scene, const Lighting *lighting)
{
    const Environment *environment = lighting->environment;
    Float3 direction;
    for (int axis = 0; axis < 3; axis++)
        direction.raw[axis] = glms_vec3_dot(lighting->environment_axes[axis], environment->sun_direction);
    return (PointLight){float3_of(far_toward(scene, double3_of(direction))), environment->sun_irradiance};
}

/* From outside, occlusion should show the hollows. Within a room nearly everything is occluded, and yet the
 * walls light each other. The change comes gradually, as the eye passes into the model's box. */
static float bounce_at(const Scene *scene, const View *view)
{
    const double wall_albedo = 0.7;
    double inside = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        float at = view->eye.raw[axis];
        inside = MIN(inside, MIN(at - scene->bounds.low.raw[axis], scene->bounds.high.raw[axis] - at));
    }
    return view->perspective ? (float)(wall_albedo * CLAMP(inside / (0.03 * scene_radius(scene)), 0, 1)) : 0;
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
        .lights_are_soft = settings->lights.count == 0 && !settings_use_file_lights(settings, scene),
        .bounce = settings->bounce ? bounce_at(scene, view) : 0,
        .eye = view->eye,
        .eye_is_point = view->perspective,
    };
    turn_environment(&lighting, view, settings);
    if (settings->environment && lighting.shading == SHADING_PBR && !settings->legacy)
        lighting.sun = sun_of(scene, &lighting);
    for (int i = 0; i < settings_light_count(settings, scene); i++) {
        Light light = light_of(scene, view, settings, i);
        PointLight own = settings_use_file_lights(settings, scene)
                             ? file_light_of(scene, i)
                             : (PointLight){float3_of(light.position), float3_of(light.color)};
        if (!(settings->lights_off >> i & 1))
            lighting.lights[lighting.light_count++] = own;
        lighting.is_shadowed |= plan->is_lit && own.falloff.strength > 0;
    }
    return lighting;
}
