/* Pixels as 0xAARRGGBB in sRGB, rows from the top. Alpha is premultiplied unless said otherwise. An Image
 * owns its pixels only if they came from image_resize(). */
#pragma once

#include "base/error.h"
#include "base/vectors.h"

#include <assert.h>
#include <stdint.h>

enum { MAX_IMAGE_SIDE = 16384 };

typedef struct Image {
    uint32_t *pixels;
    int width, height;
    size_t stride; /* pixels from one row to the next */
} Image;

/* Frees what `image` held, unless it has this size already. The pixels may hold anything. */
bool image_resize(Image *image, int width, int height, Error *error);
void image_free(Image *image);
void image_fill(const Image *image, uint32_t pixel);
/* Between images of one size, which may be the same. */
void image_copy(const Image *to, const Image *from);

static inline uint32_t *image_row(const Image *image, int y)
{
    return image->pixels + (size_t)y * image->stride;
}

/* Shares the pixels of `image`; not to be freed. */
static inline Image image_part(const Image *image, int x, int y, int width, int height)
{
    assert(x >= 0 && y >= 0 && x + width <= image->width && y + height <= image->height);
    return (Image){image_row(image, y) + x, width, height, image->stride};
}

/* Channels in 0..1, rounded to nearest. */
uint32_t pixel_pack(Double3 color, double alpha);

/* All four channels times `weight` / 255. */
static inline uint32_t pixel_scale(uint32_t pixel, uint32_t weight)
{
    /* Two channels at a time; (t + t / 256) / 256 with t = x + 128 is x / 255, rounded. */
    uint32_t even = (pixel & 0xff00ff) * weight + 0x800080;
    uint32_t odd = (pixel >> 8 & 0xff00ff) * weight + 0x800080;
    return ((even + (even >> 8 & 0xff00ff)) >> 8 & 0xff00ff) | ((odd + (odd >> 8 & 0xff00ff)) & 0xff00ff00);
}

static inline uint32_t pixel_over(uint32_t above, uint32_t below)
{
    return above + pixel_scale(below, 255 - (above >> 24));
}

/* With its colour no longer multiplied by its alpha. */
static inline uint32_t pixel_straight(uint32_t pixel)
{
    uint32_t alpha = pixel >> 24;
    uint32_t straight = alpha << 24;
    for (int shift = 0; alpha % 255 != 0 && shift < 24; shift += 8) {
        uint32_t level = ((pixel >> shift & 255) * 255 + alpha / 2) / alpha;
        straight |= (level < 255 ? level : 255) << shift;
    }
    return alpha % 255 != 0 ? straight : pixel;
}
