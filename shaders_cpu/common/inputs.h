/* What shaders are given: their uniforms. Positions are in the scene's stored coordinates (see base/box.h).
 * All of it belongs to a Frame, and is read-only while workers shade. */
#pragma once

#include "asset/material.h"
#include "image/environment.h"
#include "scene/scene.h"

typedef enum Shading { SHADING_FLAT, SHADING_GOURAUD, SHADING_PHONG, SHADING_PBR, SHADING_AUTOMATIC } Shading;
typedef enum ToneMapping { TONE_NEUTRAL, TONE_ACES, TONE_NONE } ToneMapping;
typedef enum Term { TERM_AMBIENT = 1, TERM_DIFFUSE = 2, TERM_SPECULAR = 4, TERMS_ALL = 7 } Term;

/* What a camera sees of the scene. With row = dot(axis, P - anchor) + start, point P shows at column
 * centre_x + row 0 / w, and likewise with row 1; w is its depth, row 2, or 1 without perspective. */
typedef struct DepthMap {
    Float3 anchor, axis[3];
    float start[3];
    float centre_x, centre_y;
    float texel_size; /* at a w of 1 */
    Float3 light;     /* where the camera of a shadow map stands */
    bool perspective;
    bool is_cube; /* six faces about the anchor, one below the other: +x, -x, +y, ... */
    int width, height;
    const float *values;
} DepthMap;

/* How one of a file's lights fades; see punctual.h. */
typedef struct Falloff {
    float strength; /* at a distance of 1; 0 for a light that does not fade */
    float inverse_range_squared;
    Float3 direction;
    float cone_scale, cone_offset;
} Falloff;

typedef struct PointLight {
    Float3 position, color;
    Falloff falloff;
    const DepthMap *shadow; /* of inverse depths; or NULL */
} PointLight;

/* What lies behind glass: a finished picture of all else, with its mipmaps, and the camera that took it. */
typedef struct Backlight {
    Texture picture;
    DepthMap camera;  /* it has no values */
    float file_units; /* in a stored unit */
} Backlight;

/* The same for a whole frame. */
typedef struct Lighting {
    Shading shading;
    bool at_centroid, edges;
    unsigned tint; /* the Terms that the surface's colour multiplies */
    PointLight lights[MAX_LIGHTS];
    int light_count;
    Float3 ambient;
    const Environment *environment; /* or NULL, for `ambient` from every direction */
    Float3 environment_axes[3];     /* the columns of the rotation from the scene to the environment */
    ToneMapping tone_mapping;
    float exposure;
    PointLight
        sun; /* the brightest part of the environment, if it has a shadow; the colour is its irradiance */
    bool is_shadowed;     /* there is ambient occlusion, or there are shadow maps or lights that fade */
    bool lights_are_soft; /* they stand for large lights, so ambient occlusion dims their diffuse term too */
    const DepthMap *occlusion;         /* each texel has a visibility and an inverse depth; or NULL */
    float bounce;                      /* the fraction of the light that occluders send back */
    const struct Backlight *backlight; /* or NULL, if glass is only blended */
    /* The vector to the eye from P is eye - P * eye_is_point: an orthographic eye is only a direction. */
    Float3 eye;
    float eye_is_point;
} Lighting;

/* A map, with the filter that the settings choose. */
typedef struct Sampler {
    const Texture *texture;
    Map map;
    bool is_moved; /* its matrix does something */
} Sampler;

/* A material, after the settings have had their say. A term that is off has a coefficient of zero. */
typedef struct Surface {
    Float3 color, emission;
    float opacity, cutoff;
    bool vertex_colors; /* in place of `color`, where a vertex has one */
    bool vertex_alpha, unlit, glows, single_sided;
    Layer layer;
    float ka, kd;
    Float3 ks;
    float shininess;
    float faintest_highlight;       /* where R.V is less, the highlight is too faint to show */
    const Sampler *maps[MAP_KINDS]; /* or NULL */
    const Sampler *corner_map;      /* the colour's map, if it is read at the corners only */
    /* For physically based light only. */
    Physical physical;
    Float3 linear_color;
    bool refracts;               /* else its transmission is only blended */
    float specular_weight;       /* 1, or 0 if that term is off */
    uint8_t plan_of[MAP_KINDS];  /* for each map, the first with the same size and coordinates, */
    uint8_t texel_of[MAP_KINDS]; /* and the first that also has the same texture */
    unsigned maps_read;          /* a bit for each of those last, which are the only ones to be read */
} Surface;
