#include "image/fitted_palette.h"

#include "base/memory.h"

/* The pixels that fell into one bin. */
typedef struct Swatch {
    uint32_t bin;
    double count, sums[3];
} Swatch;

typedef ARRAY(Swatch) Swatches;

/* A run of swatches, and the channel along which its colours lie furthest from their mean. */
typedef struct ColorBox {
    Swatch *first, *end;
    double mean[3];
    int channel;
    double squared_error;
} ColorBox;

static bool count_colors(const Image *image, Swatches *swatches)
{
    uint32_t *place_of_bin = memory_new(PALETTE_BINS, sizeof *place_of_bin); /* plus 1 */
    bool ok = place_of_bin;
    for (int y = 0; ok && y < image->height; y++) {
        const uint32_t *row = image_row(image, y);
        for (int x = 0, run; ok && x < image->width; x += run) {
            for (run = 1; x + run < image->width && row[x + run] == row[x];)
                run++;
            uint32_t bin = palette_bin(row[x]);
            if (!place_of_bin[bin] && (ok = ARRAY_PUSH(*swatches, (Swatch){bin})))
                place_of_bin[bin] = (uint32_t)swatches->count;
            for (int channel = 0; ok && channel < 3; channel++)
                swatches->items[place_of_bin[bin] - 1].sums[channel] +=
                    run * (double)(row[x] >> 8 * channel & 255);
            if (ok)
                swatches->items[place_of_bin[bin] - 1].count += run;
        }
    }
    free(place_of_bin);
    return ok;
}

static ColorBox box_of(Swatch *first, Swatch *end)
{
    ColorBox box = {first, end};
    for (int channel = 0; channel < 3; channel++) {
        double count = 0;
        double sum = 0;
        double squares = 0;
        for (const Swatch *swatch = first; swatch < end; swatch++) {
            count += swatch->count;
            sum += swatch->sums[channel];
            squares += swatch->sums[channel] * swatch->sums[channel] / swatch->count;
        }
        box.mean[channel] = sum / MAX(count, 1);
        double squared_error = squares - sum * box.mean[channel];
        if (end - first > 1 && squared_error > box.squared_error) {
            box.channel = channel;
            box.squared_error = squared_error;
        }
    }
    return box;
}

/* At the mean, which needs no sorting. `box` becomes the lower part. */
static ColorBox split(ColorBox *box)
{
    Swatch *middle = box->first;
    for (Swatch *swatch = box->first; swatch < box->end; swatch++)
        if (swatch->sums[box->channel] < box->mean[box->channel] * swatch->count) {
            Swatch lower = *swatch;
            *swatch = *middle;
            *middle++ = lower;
        }
    ColorBox upper = box_of(middle, box->end);
    *box = box_of(box->first, middle);
    return upper;
}

FittedPalette *palette_fit(const Image *image, int most_colors)
{
    Swatches swatches = {0};
    FittedPalette *palette = count_colors(image, &swatches) ? memory_new(1, sizeof *palette) : NULL;
    ColorBox boxes[MAX_PALETTE] = {box_of(swatches.items, swatches.items + swatches.count)};
    int count = 1;
    while (palette && count < most_colors) {
        ColorBox *worst = boxes;
        for (ColorBox *box = boxes; box < boxes + count; box++)
            worst = box->squared_error > worst->squared_error ? box : worst;
        if (worst->squared_error < 1)
            break;
        boxes[count++] = split(worst);
    }
    for (int i = 0; palette && i < count; i++) {
        for (int channel = 0; channel < 3; channel++)
            palette->colors[i] |= (uint32_t)lround(boxes[i].mean[channel]) << 8 * channel;
        for (const Swatch *swatch = boxes[i].first; swatch < boxes[i].end; swatch++)
            palette->index_of_bin[swatch->bin] = (uint8_t)i;
        palette->count = count;
    }
    ARRAY_FREE(swatches);
    return palette;
}
