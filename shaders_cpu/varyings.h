/* What a shader's first half leaves at a triangle's corners, and its second half gets at each pixel. */
#pragma once

#include "lanes/vec3s.h"
#include "shaders_cpu/inputs.h"

/* A corner as the model has it, except that the normal is turned toward the side that is seen. */
typedef struct Vertices {
    Vec3s position[3], normal[3], color[3];
    Floats u[3], v[3], alpha[3];
    Floats side; /* 1 for the front, -1 for the back */
} Vertices;

/* Where each member of Varyings starts. A frame interpolates only those that its shading needs. */
typedef enum Slot {
    SLOT_UV = 0,
    SLOT_COLOR = 2,
    SLOT_TINTED = 5,
    SLOT_NORMAL = 8,
    SLOT_POSITION = 11,
    SLOT_ALPHA = 14,
    VARYING_SLOTS,
} Slot;

typedef union Varyings {
    struct {
        Floats u, v;
        Vec3s color;  /* Phong: the vertex colour. Flat and Gouraud: the light that no texture multiplies, */
        Vec3s tinted; /* and the light that it does */
        Vec3s normal, position;
        Floats alpha;
    };
    Floats slot[VARYING_SLOTS];
} Varyings;

/* How far u and v move from one pixel to the next. */
typedef struct Footprint {
    Floats du_dx, dv_dx, du_dy, dv_dy;
} Footprint;

typedef struct Fragments {
    Varyings at;
    Footprint footprint;
    Floats edge_distances[3];
} Fragments;

typedef struct Rgbas {
    Vec3s rgb;
    Floats alpha;
} Rgbas;
