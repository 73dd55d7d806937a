#include "image/image.h"

#include "base/memory.h"

bool image_resize(Image *image, int width, int height, Error *error)
{
    if (image->pixels && image->width == width && image->height == height)
        return true;
    image_free(image);
    if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE)
        return FAIL(error, "%dx%d pixels is over the limit of 16,384 pixels a side", width, height);
    uint32_t *pixels = memory_new((size_t)width * (size_t)height, sizeof *pixels);
    if (!pixels)
        return FAIL(error, "%dx%d pixels: %s", width, height, memory_shortage().text);
    *image = (Image){pixels, width, height, (size_t)width};
    return true;
}

void image_free(Image *image)
{
    free(image->pixels);
    *image = (Image){0};
}

void image_fill(const Image *image, uint32_t pixel)
{
    enum { AHEAD_ROWS = 4 };
    for (int y = 0, width = image->width; y < image->height; y++) {
        uint32_t *row = image_row(image, y);
        /* The CPU does not foresee the next rows of a narrow part of a picture. */
        for (int x = 0; y + AHEAD_ROWS < image->height && x < width; x += CACHE_LINE / 4)
            __builtin_prefetch(row + AHEAD_ROWS * image->stride + x, 1);
        for (int x = 0; x < width; x++)
            row[x] = pixel;
    }
}

void image_copy(const Image *to, const Image *from)
{
    assert(to->width == from->width && to->height == from->height);
    for (int y = 0; to->pixels != from->pixels && y < to->height; y++)
        memcpy(image_row(to, y), image_row(from, y), (size_t)to->width * sizeof *to->pixels);
}

static uint32_t byte_of(double level)
{
    return (uint32_t)(CLAMP(level, 0, 1) * 255 + 0.5);
}

uint32_t pixel_pack(Double3 color, double alpha)
{
    color = double3_scale(color, alpha);
    return byte_of(alpha) << 24 | byte_of(color.x) << 16 | byte_of(color.y) << 8 | byte_of(color.z);
}
