#include "render/lights.h"

/* A photographer's three lights, as directions right, up and toward the camera. */
static const Light RIG[RIG_LIGHTS] = {
    {{-0.45, 0.58, 0.68}, {0.84, 0.82, 0.79}}, /* key */
    {{0.62, -0.18, 0.76}, {0.29, 0.31, 0.35}}, /* fill */
    {{0.55, 0.75, -0.37}, {0.27, 0.28, 0.30}}, /* rim */
};
static const double RIG_RADII_AWAY = 8;

Light light_of(const Scene *scene, const View *view, const Settings *settings, int number)
{
    if (settings->lights.count > 0) {
        Light light = settings->lights.items[number];
        return (Light){within_reach(placement_to_stored(&scene->placement, light.position)), light.color};
    }
    Light light = RIG[number];
    Double3 way = double3_scale(view->axes.right, light.position.x);
    way = double3_step(double3_step(way, view->axes.up, light.position.y), view->axes.forward,
                       -light.position.z);
    return (Light){double3_step(box_centre(scene->bounds), way, RIG_RADII_AWAY * scene_radius(scene)),
                   light.color};
}

Lighting lighting_of(const Scene *scene, const View *view, const Settings *settings)
{
    Lighting lighting = {
        /* With no light, Phong's pixels would only interpolate colours, as Gouraud's do. */
        .shading = settings->unlit ? MIN(settings->shading, SHADING_GOURAUD) : settings->shading,
        .at_centroid = settings->light_at == LIGHT_AT_CENTROID,
        .edges = settings->edges,
        .tint = settings->tint,
        .ambient = float3_of(settings->ambient),
        .eye = view->eye,
        .eye_is_point = view->perspective,
    };
    for (int i = 0; i < settings_light_count(settings); i++) {
        Light light = light_of(scene, view, settings, i);
        if (!(settings->lights_off >> i & 1))
            lighting.lights[lighting.light_count++] =
                (PointLight){float3_of(light.position), float3_of(light.color)};
    }
    return lighting;
}
