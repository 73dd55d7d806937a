/* Why a pixel has its colour. The textbook renderer draws its triangle, and the shaders give each term. */
#pragma once

#include "render/renderer.h"

/* Positions and lengths are in the file's terms. Only `pixel` is set unless a triangle or a point is hit. */
typedef struct Probe {
    uint32_t pixel;
    bool hit;
    bool is_point;   /* then only its part, depth, position and colour are known */
    uint32_t part;   /* its node, or NO_INDEX on a section's face */
    size_t triangle; /* its place in the file */
    Double3 corners[3];
    double barycentric[3];
    double depth;
    Double3 position, normal;
    bool has_uv;
    double uv[2];
    Double3 color; /* of the surface; linear in physically based shading, as the terms then are */
    int light_count;
    double n_dot_l[MAX_LIGHTS], r_dot_v[MAX_LIGHTS]; /* of the lights that are on */
    Double3 ambient, diffuse, specular;
} Probe;

/* For the centre of a pixel in a picture of this size. False when memory runs out. */
bool probe_pixel(Renderer *renderer, const Shot *shot, int width, int height, int x, int y, Probe *probe);
