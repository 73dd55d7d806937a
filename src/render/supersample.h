/* Supersampling (SSAA): the picture is drawn once for each sample position, and the passes are
 * averaged. That works for anything, and its memory does not depend on the number of samples. */
#pragma once

#include "base/memory.h"
#include "base/pool.h"
#include "image/image.h"

/* In subpixels from the pixel's centre. No two of the `count` share a row or a column. */
typedef struct SampleOffset {
    int x, y;
} SampleOffset;

/* The rotated grid that GPUs use for 4 samples. */
static const SampleOffset ROTATED_GRID[4] = {{-96, -32}, {-32, 96}, {32, -96}, {96, 32}};

SampleOffset sample_offset(int sample, int count);

/* Adds the pass in `image` to `sums`. After the last, `image` holds the mean. False when memory runs out. */
bool supersample_add(Indices *sums, const Image *image, int sample, int count, Pool *pool);
