/* An image made ready for sampling: it and its mipmaps, each half the size of the one before. */
#pragma once

#include "base/pool.h"
#include "image/image.h"

enum { MAX_LEVELS = 15 };

/* How a texture is read: as its file says, at the corners only, not at all, or in one of three ways. */
typedef enum Filter {
    FILTER_AUTO,
    FILTER_VERTEX,
    FILTER_NONE,
    FILTER_NEAREST,
    FILTER_BILINEAR,
    FILTER_TRILINEAR
} Filter;

/* What lies beyond 0..1. */
typedef enum Wrap { WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } Wrap;

/* What an image's fourth channel means. */
typedef enum AlphaUse {
    ALPHA_IS_OPACITY, /* unless it looks like padding or noise */
    ALPHA_IS_STATED,  /* to be opacity, whatever it looks like */
    ALPHA_IS_IGNORED,
    ALPHA_IS_DATA,
} AlphaUse;

/* What a texel's bytes mean. */
typedef enum Texels {
    TEXELS_RGB,           /* three bytes: blue, green, red */
    TEXELS_PREMULTIPLIED, /* those times the opacity, so that a clear texel's cannot bleed; and the opacity */
    TEXELS_DATA,          /* four channels that have nothing to do with each other */
} Texels;

static inline int texel_size(Texels kind)
{
    return kind == TEXELS_RGB ? 3 : 4;
}

/* What a surface does to things behind it. */
typedef enum Layer {
    LAYER_OPAQUE,
    LAYER_CUTOUT,  /* hides them where alpha is at least a half, and is absent elsewhere */
    LAYER_BLENDED, /* tints them, and so is drawn after them */
} Layer;

/* One row of a table that shaders read four floats at a time. */
typedef struct TextureLevel {
    float width, height;
    int32_t stride; /* in bytes, from a row to the one above it */
    int32_t origin; /* the first byte of texel (0, 0), the bottom left one */
} TextureLevel;

/* Owns its texels, and is read-only once created. Each level has a border of one texel, copied from its
 * opposite side, so that a filter needs no wrapping. */
typedef struct Texture {
    uint8_t *texels;
    TextureLevel levels[MAX_LEVELS];
    int level_count;
    Texels kind;
    Layer layer;    /* as its opacities suggest */
    bool is_gamma2; /* its bytes are square roots of linear light, in place of sRGB values */
    uint64_t id;    /* no two pictures share one, even after the first has been freed */
} Texture;

/* Takes over the image's memory, and leaves it empty. Its colours must not be multiplied by alpha. False when
 * memory runs out. */
bool texture_create(Texture *texture, Image *image, AlphaUse alpha);
void texture_free(Texture *texture);
/* Texel (x, y) of the finest level, as a pixel of an Image. */
uint32_t texture_texel(const Texture *texture, int x, int y);
/* A copy of `srgb`, with its id, for filtering in linear light. It is encoded with gamma 2: a byte holds the
 * square root of the light, which keeps dark levels apart as sRGB does, but is decoded by one multiplication.
 * Its mipmaps are means of linear light. The two may be the same texture, which then takes no more memory.
 * False when memory runs out. */
bool texture_create_gamma2(Texture *texture, const Texture *srgb, Pool *pool);
