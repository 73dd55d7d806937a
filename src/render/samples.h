/* Anti-aliasing: the picture is drawn once for each sample position, and the passes are averaged.
 * So it works with either renderer, and its memory does not depend on the number of samples. */
#pragma once

#include "base/memory.h"
#include "base/pool.h"
#include "image/image.h"

/* In subpixels from the pixel's centre. No two of the `count` share a row or a column. */
typedef struct SampleOffset {
    int x, y;
} SampleOffset;

SampleOffset sample_offset(int sample, int count);

/* Adds the pass in `image` to `sums`. After the last, `image` holds the mean. False when memory runs out. */
bool samples_add(Indices *sums, const Image *image, int sample, int count, Pool *pool);
