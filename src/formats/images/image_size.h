/* The size that an image's header claims, for every format that SDL_image reads: an image over the limit must
 * be refused before memory is taken for it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct ImageSize {
    uint32_t width, height;
} ImageSize;

/* False if the format is unknown, or its header has no size. Only the caller can know a TGA, which has no
 * mark of its own. */
bool image_claimed_size(const uint8_t *bytes, size_t size, bool is_tga, ImageSize *claimed);
