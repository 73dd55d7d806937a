/* What shaders are given. They work in the scene's stored coordinates. */
#pragma once

#include "scene/settings.h"
#include "scene/material.h"

typedef struct PointLight {
    Float3 position, color;
} PointLight;

/* The same for a whole frame. */
typedef struct Lighting {
    Shading shading;
    bool at_centroid, edges;
    unsigned tint;
    PointLight lights[MAX_LIGHTS];
    int light_count;
    Float3 ambient;
    /* The way to the eye from P is eye - P * eye_is_point: an orthographic eye is only a direction. */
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
    bool vertex_alpha, unlit, glows;
    Layer layer;
    float ka, kd;
    Float3 ks;
    float shininess;
    float faintest_highlight;       /* where R.V is less, the highlight is too faint to show */
    const Sampler *maps[MAP_KINDS]; /* or NULL */
    const Sampler *corner_map;      /* the colour's map, if it is read at the corners only */
} Surface;
