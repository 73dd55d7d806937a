/* Reading images, through SDL_image. Their colours are not multiplied by alpha. One thread at a time. */
#pragma once

#include "base/source.h"
#include "image/image.h"

typedef enum ImageResult {
    IMAGE_READ,
    IMAGE_BROKEN,
    IMAGE_TOO_LARGE, /* for the limit, or for memory */
} ImageResult;

/* `name` is for messages, and its ending tells a TGA. `image` starts zeroed. */
ImageResult image_decode(const void *bytes, size_t size, const char *name, Image *image, Error *error);
ImageResult image_read(const char *path, Trust trust, Image *image, Error *error);
