/* What shaders are given. They work in the scene's stored coordinates, on a vector of triangles or pixels. */
#pragma once

#include "render/settings.h"

typedef struct PointLight {
    Float3 position, color;
} PointLight;

/* The same for a whole frame. */
typedef struct Lighting {
    Shading shading;
    Filter filter;
    bool unlit, at_centroid;
    bool textured; /* some surface looks up a texture at each pixel */
    unsigned tint;
    PointLight lights[MAX_LIGHTS];
    int light_count;
    Float3 ambient;
    /* The way to the eye from P is eye - P * eye_is_point: an orthographic eye is only a direction. */
    Float3 eye;
    float eye_is_point;
} Lighting;

/* A material, after the settings have had their say. A term that is off has a coefficient of zero. */
typedef struct Surface {
    Float3 color;
    float opacity;
    bool vertex_colors; /* in place of `color` */
    const Texture *texture;
    Layer layer;
    float ka, kd;
    Float3 ks;
    float shininess;
    float faintest_highlight; /* where R.V is less, the highlight is too faint to show */
} Surface;
