/* What a triangle's corners hold, and what each pixel gets by interpolating them. */
#pragma once

#include "lanes/vec3s.h"
#include "shaders_cpu/common/inputs.h"

/* Where each member of Varyings starts. A frame interpolates only those that its shading needs. */
typedef enum Slot {
    SLOT_UV = 0,
    SLOT_SECOND_UV = 2,
    SLOT_COLOR = 4,
    SLOT_TINTED = 7,
    SLOT_CENTROID = 7,
    SLOT_NORMAL = 10,
    SLOT_POSITION = 13,
    SLOT_TANGENT = 16,
    SLOT_ALPHA = 20,
    SLOT_SCALE = 21,
    SLOTS,
} Slot;

/* A bit for each of so many slots. */
#define SLOT_BITS(first, count) (((1u << (count)) - 1) << (first))

/* A corner starts as the model has it, with its normal turned toward the side that is seen. Flat and Gouraud
 * shading then leave in `color` the light that no texture multiplies. */
typedef union Varyings {
    struct {
        Floats uv[2][2];
        Vec3s color;
        union {
            Vec3s tinted;   /* flat and Gouraud: the light that a texture multiplies */
            Vec3s centroid; /* Phong and PBR, with --light-at centroid: the triangle's */
        };
        Vec3s normal, position, tangent;
        Floats handedness;
        Floats alpha; /* negative if the vertex has no colour */
        Floats scale; /* of its mesh, for the thickness of glass */
    };
    Floats slot[SLOTS];
} Varyings;

_Static_assert(offsetof(Varyings, alpha) == SLOT_ALPHA * sizeof(Floats), "slots must match the members");

/* Gives the corners their triangle's own normal. `sign` is 1 for the side on which they run
 * counter-clockwise. */
INLINE void set_face_normals(Varyings corners[3], Floats sign)
{
    /* Unit edges, so that a tiny triangle's cross product does not underflow. */
    Vec3s cross = vec3s_cross(vec3s_normalize(vec3s_sub(corners[1].position, corners[0].position)),
                              vec3s_normalize(vec3s_sub(corners[2].position, corners[0].position)));
    corners[0].normal = corners[1].normal = corners[2].normal = vec3s_scale(vec3s_normalize(cross), sign);
}

/* The screen-space derivatives of u and v: how far they move from one pixel to the next. */
typedef struct Footprint {
    Floats du_dx, dv_dx, du_dy, dv_dy;
} Footprint;

/* A fragment is a pixel of one triangle. */
typedef struct Fragments {
    Varyings at;
    Footprint footprints[2];
    Floats edge_distances[3];
} Fragments;

/* A fragment shader is given a wave of one material, and takes the whole wave through each step before it
 * begins the next. Most steps are a chain of roots and divisions, each of which waits for the one before. In
 * a short loop, the CPU fills those waits with the next round's work. */
enum { WAVE_VECTORS = LANES == 1 ? 1 : 128 / LANES };

typedef struct Wave {
    const Fragments *fragments;
    int count; /* of vectors: from 1 to WAVE_VECTORS */
} Wave;

typedef struct Rgbas {
    Vec3s rgb;
    Floats alpha;
} Rgbas;
