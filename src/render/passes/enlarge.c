#include "render/passes/enlarge.h"

#include "base/memory.h"
#include "lanes/maths.h"

enum { ROW_BATCH = 32, STRIP = 1024, TWO_CHANNELS = 0xff00ff };

typedef struct Enlarging {
    const Image *large, *small;
} Enlarging;

/* Two channels at a time, with `weight` of 256 for the second pixel. */
INLINE Ints mix(Ints first, Ints second, Ints weight)
{
    Uints halves[2];
    for (int i = 0; i < 2; i++) {
        Uints from = (Uints)first >> 8 * i & TWO_CHANNELS;
        Uints to = (Uints)second >> 8 * i & TWO_CHANNELS;
        halves[i] = (from << 8) + (to - from) * (Uints)weight + 0x800080;
    }
    return (Ints)((halves[0] >> 8 & TWO_CHANNELS) | (halves[1] & ~(uint32_t)TWO_CHANNELS));
}

/* Where the centres of large pixels lie among those of the small ones, in 256ths. */
INLINE Ints place_in_small(Ints places, int large, int small)
{
    return to_ints(256 * floats_clamp((to_floats(places) + 0.5f) * ((float)small / (float)large) - 0.5f, 0,
                                      (float)(small - 1)));
}

static void widen_row(const Enlarging *job, int y, int left, int count, uint32_t *out)
{
    const Image *small = job->small;
    const uint32_t *row = image_row(small, MIN(y, small->height - 1));
    for (int x = 0; x < count; x += LANES) {
        Ints place = place_in_small(lane_numbers() + left + x, job->large->width, small->width);
        Offsets at;
        offsets_set(&at, place >> 8);
        Rows pixels = rows_load((const float *)row, &at);
        ints_store(out + x, mix((Ints)pixels.x, (Ints)pixels.y, place & 255));
    }
}

/* Each small row is widened once, for all the large rows that lie beside it. */
static void enlarge_rows(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Enlarging *job = context;
    uint32_t widened[2][STRIP] = {0};
    for (int left = 0; left < job->large->width; left += STRIP) {
        int count = MIN(job->large->width - left, STRIP);
        int next = 0;
        for (int y = (int)first; y < (int)end; y++) {
            int place = ints_first(place_in_small(ints(y), job->large->height, job->small->height));
            int above = place >> 8;
            for (next = MAX(next, above); next <= above + 1; next++)
                widen_row(job, next, left, count, widened[next % 2]);
            uint32_t *out = image_row(job->large, y) + left;
            for (int x = 0; x < count; x += LANES) {
                Ints pixels = mix(ints_load(widened[above % 2] + x), ints_load(widened[(above + 1) % 2] + x),
                                  ints(place & 255));
                if (x + LANES <= count)
                    ints_store(out + x, pixels);
                else
                    memcpy(out + x, &pixels, (size_t)(count - x) * sizeof *out);
            }
        }
    }
}

void LANES_NAME(enlarge)(const Image *large, const Image *small, Pool *pool)
{
    pool_run(pool, (size_t)large->height, ROW_BATCH, enlarge_rows, &(Enlarging){large, small});
}
