/* An environment map, made ready for image-based lighting (see shaders_cpu/pbr/ibl.h): its radiance,
 * prefiltered with GGX for each roughness, and its irradiance. It owns its texels, and is read-only once
 * made. */
#pragma once

#include "base/memory.h"
#include "base/pool.h"
#include "image/texture.h"

enum { ENVIRONMENT_LEVELS = 6 };
#define SUN_RADIUS 0.35f /* in radians */

/* Radiance's own pixel: an exponent e in the top byte, and three bytes that are each times 2^(e - 136). */
typedef uint32_t Rgbe;

/* Radiance in a form that shaders decode with one operation for each channel. Red and green are the upper 16
 * bits of a float each (bfloat16). */
typedef struct Radiance {
    uint16_t green, red;
    float blue;
} Radiance;

/* An equirectangular picture: direction (x, y, z) lies at column 1/2 + atan2(z, x) / 2 pi, and +y is at the
 * top. */
typedef struct Panorama {
    Rgbe *texels;
    int width, height;
} Panorama;

typedef struct Environment {
    Panorama sky;

    /* A level for each roughness 0, 1/5, ... 1, in octahedral encoding, with the outermost texels on the
     * square's edge. At roughness 1 GGX's D is constant and only the cosine is left, so the last level is the
     * irradiance map too. */
    Radiance *texels;
    TextureLevel levels[ENVIRONMENT_LEVELS];
    /* Its brightest part, which is what casts shadows: the way there, and its irradiance on a face that looks
     * at it. */
    Float3 sun_direction, sun_irradiance;
} Environment;

Rgbe rgbe_pack(Float3 radiance);
Float3 rgbe_unpack(Rgbe texel);

/* Of a place in a panorama, with both from 0 to 1. */
Float3 panorama_direction(double across, double down);

/* Takes the panorama over. False when memory runs out, here and below; to be freed either way. */
bool environment_create(Environment *environment, Panorama sky, Pool *pool);
/* A photographer's studio, for a camera on +z. */
bool environment_studio(Environment *environment, Pool *pool);
void environment_free(Environment *environment);
