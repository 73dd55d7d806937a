/* How a scene is drawn. Options and keys both change these. Positions are in the file's coordinates. */
#pragma once

#include "scene/section/plane.h"
#include "shaders_cpu/common/inputs.h"

enum { RIG_LIGHTS = 3 };
typedef enum LightRig { RIG_BRIGHT, RIG_BALANCED } LightRig;
typedef enum Interpolation { INTERPOLATION_PERSPECTIVE, INTERPOLATION_AFFINE } Interpolation;
typedef enum Show {
    SHOW_COLOR,
    SHOW_DEPTH,
    SHOW_NORMALS,
    SHOW_UV,
    SHOW_SIDES,
    SHOW_PARTS,
    SHOW_OVERDRAW
} Show;
typedef enum LightAt { LIGHT_AT_SURFACE, LIGHT_AT_CENTROID } LightAt;
typedef enum VisibilityMethod { VISIBILITY_ZBUFFER, VISIBILITY_PAINTER } VisibilityMethod;
typedef enum Cull { CULL_AUTO, CULL_BACK, CULL_NONE } Cull;
typedef enum Clip { CLIP_CUT, CLIP_DROP } Clip;
typedef enum RendererKind { RENDERER_TILED, RENDERER_SCANLINE } RendererKind;

typedef struct Light {
    Double3 position, color;
} Light;

/* With none, a rig of three follows the camera. */
typedef struct Lights {
    Light items[MAX_LIGHTS];
    int count;
} Lights;

/* What a frame in motion gives up, so as to come in time. Zeroed, it gives up nothing. */
typedef struct Economy {
    bool one_sample;
    bool coarse_maps;  /* of occlusion and shadows */
    double pixel_size; /* if above 1, the picture is drawn so many times smaller, and then enlarged */
    double detail;     /* shapes that are smaller than so many of those pixels may be merged */
} Economy;

typedef struct Settings {
    Shading shading;
    Lights lights;
    unsigned lights_off; /* a bit for each light */
    LightRig rig;
    Optional ambient;
    const Environment *environment; /* the user's, or NULL; borrowed, as is `texture` */
    bool skybox, ambient_occlusion, shadows;
    bool file_lights; /* in place of the rig, if the file has any */
    bool bounce;      /* from inside the model, light comes back from what occludes it */
    ToneMapping tone_mapping;
    double exposure;
    Optional material; /* ka, kd, ks, n */
    unsigned terms, tint;
    bool unlit;
    LightAt light_at;
    Optional color;
    const Texture *texture; /* in place of the file's, or NULL */
    Filter filter;
    Interpolation interpolation;
    Show show;
    SectionPlane section;
    Optional section_color; /* if not given, parts that touch get different shades */
    VisibilityMethod visibility;
    Cull cull;
    Clip clip;
    RendererKind renderer;
    int samples; /* 1, 4 or 16 */
    /* As releases 1.0 and 1.1 drew: each of 4 samples is shaded, glass is only blended, the environment casts
     * no shadow, and a glTF has neither flat normals nor the materials that came later. */
    bool legacy;
    Economy economy;
    Double3 background;
    Optional background_top; /* if given, the background runs from this down to the other */
    bool no_background, ground_shadow;
    bool edges, feature_edges, open_edges, grid, axis;
    double point_size; /* in pixels; or one of the two below */
    Axis up;
} Settings;

#define POINTS_CLOSE_GAPS 0.0
#define POINTS_BY_COUNT (-1.0)

static inline Settings settings_default(void)
{
    return (Settings){
        .shading = SHADING_PHONG,
        .terms = TERMS_ALL,
        .tint = TERM_AMBIENT | TERM_DIFFUSE,
        .exposure = 1,
        .point_size = POINTS_BY_COUNT,
        .samples = 4,
        .background = {0.24, 0.27, 0.32},
        .up = AXIS_AUTOMATIC,
    };
}

/* The user's lights come before the file's, and those before the rig. */
static inline bool settings_use_file_lights(const Settings *settings, const Scene *scene)
{
    return settings->lights.count == 0 && settings->file_lights && scene->light_count > 0;
}

/* In physically based shading, the user's environment takes the place of the rig. */
static inline int settings_light_count(const Settings *settings, const Scene *scene)
{
    if (settings_use_file_lights(settings, scene))
        return scene->light_count;
    if (settings->lights.count > 0)
        return settings->lights.count;
    return settings->environment && settings->shading == SHADING_PBR ? 0 : RIG_LIGHTS;
}

static inline uint32_t settings_background_pixel(const Settings *settings)
{
    return pixel_pack(settings->background, settings->no_background ? 0 : 1);
}

static inline bool settings_background_is_light(const Settings *settings)
{
    Double3 top =
        settings->background_top.given ? optional_triple(settings->background_top) : settings->background;
    return double3_dot(double3_add(top, settings->background), (Double3){0.3, 0.6, 0.1}) > 1;
}
