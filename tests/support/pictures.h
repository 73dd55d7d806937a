/* Drawing and comparing pictures, for tests and benchmarks. */
#pragma once

#include "render/renderer.h"
#include "support/shapes.h"

/* The caller frees it. */
Image picture_of(const Shot *shot, int width, int height, Pool *pool, Simd simd);

/* The first camera, one sample, a transparent background, three lights fixed to the model and a plain
 * material: what the peer can draw too. */
Shot shot_for_peer(const Scene *scene, int width, int height);

/* Any mix of the picture's options, from anywhere in or around a model that reaches from -1 to 1. */
Shot shot_at_random(Random *random, const Scene *scene, const Texture *texture);

typedef struct Difference {
    size_t covered; /* pixels that are not transparent in at least one of the pictures */
    size_t beyond;  /* of those, how many differ by more than the tolerance in some channel */
    size_t alone;   /* and how many are transparent in the other */
    double mean;    /* over all pixels and channels, of 255 */
} Difference;

Difference picture_difference(const Image *a, const Image *b, int tolerance);

/* Writes the two pictures and their difference side by side to NAME.ppm, to show why a test failed. */
void picture_write_difference(const Image *a, const Image *b, const char *name);

/* Physically based, with no surroundings and no tone curve, as the peer draws it. */
void shot_use_lights_alone(Shot *shot);
