/* An image made ready for sampling: it and its mipmaps, each half the size of the one before. */
#pragma once

#include "image/image.h"

enum { MAX_LEVELS = 15 };

/* What a surface does to things behind it. */
typedef enum Layer {
    LAYER_OPAQUE,
    LAYER_CUTOUT,  /* hides them where alpha is at least a half, and is absent elsewhere */
    LAYER_BLENDED, /* tints them, and so is drawn after them */
} Layer;

/* One row of a table that shaders read four floats at a time. */
typedef struct TextureLevel {
    float width, height;
    uint32_t stride;
    uint32_t origin; /* where texel (0, 0), the bottom left one, is */
} TextureLevel;

/* Each level has a border of one texel, copied from its opposite side, so that a filter needs no wrapping. */
typedef struct Texture {
    uint32_t *texels;
    TextureLevel levels[MAX_LEVELS];
    int level_count;
    Layer layer;
} Texture;

/* The colours of `image` must not be multiplied by alpha. False when memory runs out. */
bool texture_create(Texture *texture, const Image *image);
void texture_free(Texture *texture);
