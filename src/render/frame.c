#include "render/frame.h"

#include "shaders_cpu/shader.h"

#include <cglm/struct/vec3.h>

/* A photographer's three lights, as directions right, up and toward the camera. */
static const Light RIG[RIG_LIGHTS] = {
    {{-0.45, 0.58, 0.68}, {0.84, 0.82, 0.79}}, /* key */
    {{0.62, -0.18, 0.76}, {0.29, 0.31, 0.35}}, /* fill */
    {{0.55, 0.75, -0.37}, {0.27, 0.28, 0.30}}, /* rim */
};
static const double RIG_RADII_AWAY = 8;

/* A highlight under a twentieth of a colour step is not worth its power function. */
static const double FAINTEST_HIGHLIGHT = 0.05 / 255;

static Double3 light_position(const Frame *frame, const Settings *settings, int i)
{
    const Scene *scene = frame->scene;
    if (settings->lights.count > 0)
        return within_reach(placement_to_stored(&scene->placement, settings->lights.items[i].position));
    const CameraAxes *axes = &frame->view.axes;
    Double3 way = double3_scale(axes->right, RIG[i].position.x);
    way = double3_step(double3_step(way, axes->up, RIG[i].position.y), axes->forward, -RIG[i].position.z);
    return double3_step(box_centre(scene->bounds), way, RIG_RADII_AWAY * scene_radius(scene));
}

static Lighting lighting_of(const Frame *frame, const Settings *settings)
{
    Lighting lighting = {
        /* With no light, Phong's pixels would only interpolate colours, as Gouraud's do. */
        .shading =
            settings->unlit && settings->shading == SHADING_PHONG ? SHADING_GOURAUD : settings->shading,
        .filter = settings->filter,
        .unlit = settings->unlit,
        .at_centroid = settings->light_at == LIGHT_AT_CENTROID,
        .tint = settings->tint,
        .ambient = float3_of(settings->ambient),
        .eye = frame->view.eye,
        .eye_is_point = frame->view.perspective,
    };
    const Light *lights = settings->lights.count > 0 ? settings->lights.items : RIG;
    for (int i = 0; i < settings_light_count(settings); i++)
        if (!(settings->lights_off >> i & 1))
            lighting.lights[lighting.light_count++] =
                (PointLight){float3_of(light_position(frame, settings, i)), float3_of(lights[i].color)};
    return lighting;
}

static void choose_color(Surface *surface, const Scene *scene, const Material *material,
                         const Settings *settings)
{
    bool from_file = !settings->color.given && !settings->texture;
    surface->texture = settings->texture;
    if (from_file && material->texture != NO_INDEX)
        surface->texture = &scene->palette.textures.items[material->texture];
    if (!scene->uvs || settings->filter == FILTER_NONE)
        surface->texture = NULL;

    if (settings->color.given)
        surface->color = float3_of(optional_triple(settings->color));
    else if (surface->texture && !(from_file && material->has_color))
        surface->color = (Float3){{1, 1, 1}};
    else
        surface->color = material->color;
    surface->vertex_colors = scene->colors && !surface->texture && !settings->color.given;

    surface->opacity = material->opacity;
    surface->layer = surface->texture ? surface->texture->layer : LAYER_OPAQUE;
    if (material->opacity < 1 || (surface->vertex_colors && scene->has_vertex_alpha))
        surface->layer = LAYER_BLENDED;
}

static void choose_coefficients(Surface *surface, const Lighting *lighting, const Material *material,
                                const Settings *settings)
{
    const double *given = settings->material.given ? settings->material.value : NULL;
    surface->ka = settings->terms & TERM_AMBIENT ? (given ? (float)given[0] : 1) : 0;
    surface->kd = settings->terms & TERM_DIFFUSE ? (given ? (float)given[1] : 1) : 0;
    if (settings->terms & TERM_SPECULAR)
        surface->ks = given ? glms_vec3_broadcast((float)given[2]) : material->specular;
    surface->shininess = given ? (float)given[3] : material->shininess;

    double brightest = 0;
    for (int i = 0; i < lighting->light_count; i++)
        brightest += glms_vec3_max(glms_vec3_mul(lighting->lights[i].color, surface->ks));
    if (brightest <= FAINTEST_HIGHLIGHT)
        surface->faintest_highlight = INFINITY;
    else if (surface->shininess == 0)
        surface->faintest_highlight = -INFINITY;
    else
        surface->faintest_highlight =
            (float)MIN(pow(FAINTEST_HIGHLIGHT / brightest, 1.0 / surface->shininess), 0.999);
}

static void add_varyings(Frame *frame, bool needed, Slot first, int count)
{
    _Static_assert((int)MAX_VARYINGS == (int)VARYING_SLOTS, "a frame must be able to list every slot");
    for (int i = 0; needed && i < count; i++)
        frame->varyings[frame->varying_count++] = (uint8_t)((int)first + i);
}

static void choose_varyings(Frame *frame)
{
    Lighting *lighting = &frame->lighting;
    bool corner_colors = false;
    for (size_t i = 0; i < frame->surfaces.count; i++) {
        const Surface *surface = &frame->surfaces.items[i];
        if (!frame->scene->materials && i != frame->scene->only_material)
            continue;
        lighting->textured |= surface->texture && lighting->filter != FILTER_VERTEX;
        corner_colors |= colors_corners(lighting, surface);
        frame->has_layers |= surface->layer != LAYER_OPAQUE;
    }
    bool phong = lighting->shading == SHADING_PHONG;
    frame->has_alpha = frame->has_layers && corner_colors;
    add_varyings(frame, lighting->textured, SLOT_UV, 2);
    add_varyings(frame, !phong || corner_colors, SLOT_COLOR, 3);
    add_varyings(frame, !phong && lighting->textured, SLOT_TINTED, 3);
    add_varyings(frame, phong, SLOT_NORMAL, 3);
    add_varyings(frame, phong && !frame->position_from_depth, SLOT_POSITION, 3);
    add_varyings(frame, frame->has_alpha, SLOT_ALPHA, 1);
}

/* The scanline renderer interpolates positions as the textbook does, and so checks this short cut. */
static void choose_rays(Frame *frame, const Settings *settings)
{
    /* From farther away, a float's depth is too coarse to place a point on the model. */
    const double most_radii = 100;
    const View *view = &frame->view;
    double away = double3_length(double3_sub(double3_of(view->eye), box_centre(frame->scene->bounds)));
    frame->position_from_depth =
        settings->renderer == RENDERER_TILED && frame->lighting.shading == SHADING_PHONG &&
        view->perspective && !frame->lighting.at_centroid && away < most_radii * scene_radius(frame->scene);
    frame->ray_across =
        float3_of(double3_scale(view->axes.right, SUBPIXELS / double3_length(double3_of(view->axis[ROW_X]))));
    frame->ray_down =
        float3_of(double3_scale(view->axes.up, -SUBPIXELS / double3_length(double3_of(view->axis[ROW_Y]))));
    frame->ray_centre = float3_of(view->axes.forward);
}

bool frame_set_up(Frame *frame, const Scene *scene, const Camera *camera, const Settings *settings, int width,
                  int height)
{
    *frame = (Frame){
        .scene = scene,
        .view = view_create(camera, scene, width, height),
        .surfaces = frame->surfaces,
        .painter = settings->visibility == VISIBILITY_PAINTER,
        .cull_back = settings->cull == CULL_BACK,
        .drop_partial = settings->clip == CLIP_DROP,
        .edges = settings->edges,
        .sample_size = 1 / sqrtf((float)settings->samples),
        .background = settings_background_pixel(settings),
    };
    frame->lighting = lighting_of(frame, settings);
    if (!ARRAY_RESIZE(frame->surfaces, scene->palette.materials.count))
        return false;
    for (size_t i = 0; i < frame->surfaces.count; i++) {
        Surface *surface = &frame->surfaces.items[i];
        *surface = (Surface){0};
        choose_color(surface, scene, &scene->palette.materials.items[i], settings);
        choose_coefficients(surface, &frame->lighting, &scene->palette.materials.items[i], settings);
    }
    choose_rays(frame, settings);
    choose_varyings(frame);
    return true;
}

void frame_free(Frame *frame)
{
    ARRAY_FREE(frame->surfaces);
}
