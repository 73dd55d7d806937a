#include "render/supersample.h"

#include "render/view.h"

enum { ROW_BATCH = 16, TWO_CHANNELS = 0xff00ff };

SampleOffset sample_offset(int sample, int count)
{
    _Static_assert(SUBPIXELS == 256, "the rotated grid is in eighths of a pixel");
    if (count == 4)
        return ROTATED_GRID[sample];
    int row = (5 * sample + 2) % count;
    return (SampleOffset){(2 * sample + 1 - count) * SUBPIXELS / (2 * count),
                          (2 * row + 1 - count) * SUBPIXELS / (2 * count)};
}

typedef struct SampleSums {
    uint32_t *sums; /* for each row, the sums of red and blue in 16 bits each, and then of alpha and green */
    const Image *image;
    int sample, count;
} SampleSums;

static void add_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const SampleSums *job = context;
    size_t width = (size_t)job->image->width;

    uint32_t half = (uint32_t)job->count / 2 * 0x10001;
    int shift = __builtin_ctz((unsigned)job->count);
    bool last = job->sample == job->count - 1;
    for (size_t y = first; y < end; y++) {
        uint32_t *restrict row = image_row(job->image, (int)y);
        uint32_t *even = job->sums + 2 * y * width;
        uint32_t *odd = even + width;
        if (job->sample == 0)
            memset(even, 0, 2 * width * sizeof *even);
        for (size_t x = 0; x < width; x++) {
            even[x] += row[x] & TWO_CHANNELS;
            odd[x] += row[x] >> 8 & TWO_CHANNELS;
        }
        for (size_t x = 0; last && x < width; x++)
            row[x] = ((even[x] + half) >> shift & TWO_CHANNELS) | ((odd[x] + half) >> shift & TWO_CHANNELS)
                                                                      << 8;
    }
}

bool supersample_add(Indices *sums, const Image *image, int sample, int count, Pool *pool)
{
    assert(sample < count && count <= 256 &&
           (count & (count - 1)) == 0); /* sums have 16 bits, and a shift divides them */
    if (count == 1)
        return true;
    if (!ARRAY_RESERVE(*sums, 2 * (size_t)image->width * (size_t)image->height))
        return false;
    pool_run(pool, (size_t)image->height, ROW_BATCH, add_rows,
             &(SampleSums){sums->items, image, sample, count});
    return true;
}
