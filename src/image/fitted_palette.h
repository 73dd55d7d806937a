/* A few colours fitted to one picture, by Heckbert's median cut. */
#pragma once

#include "image/image.h"

enum { MAX_PALETTE = 256, PALETTE_BINS = 1 << 18 };

typedef struct FittedPalette {
    uint32_t colors[MAX_PALETTE];
    int count;
    uint8_t index_of_bin[PALETTE_BINS]; /* for the colours that the picture holds */
} FittedPalette;

/* The top six bits of each channel. */
static inline uint32_t palette_bin(uint32_t pixel)
{
    return (pixel >> 6 & 0x3f000) | (pixel >> 4 & 0xfc0) | (pixel >> 2 & 0x3f);
}

/* To be freed. NULL when memory runs out. */
FittedPalette *palette_fit(const Image *image, int most_colors);
