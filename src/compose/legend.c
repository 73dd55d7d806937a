#include "compose/legend.h"

#include "image/viridis.h"

#include <stdio.h>

static void write_leftward(Font *font, const Image *image, Spot end, int size, uint32_t ink, const char *text)
{
    font_draw(font, image, (Spot){end.x - font_width(font, size, text), end.y}, size, ink, text);
}

void legend_draw(const Legend *legend, Font *font, const Image *image, int size, uint32_t ink)
{
    enum { LABELS = 3 };
    int height = MAX(MIN(image->height / 3, 16 * size), 2);
    int left = image->width - 2 * size;
    int top = image->height - height - 3 * size;
    for (int y = 0; y < height; y++)
        for (int x = left; x < left + size; x++)
            canvas_blend(image, x, top + y, viridis(1 - y / (height - 1.0)), 1);
    /* In a thumbnail, words would cover the model. */
    if (image->width < 18 * size)
        return;
    write_leftward(font, image, (Spot){left + size, top - 1.4 * size}, size, ink, legend->name);
    /* Enough digits to tell the ends apart, even in map coordinates. */
    double ratio = MAX(fabs(legend->low), fabs(legend->high)) / MAX(fabs(legend->high - legend->low), 1e-30);
    int digits = 4 + (int)CLAMP(log10(ratio + 1), 0, 6);
    for (int i = 0; i < LABELS; i++) {
        char text[32];
        double down = i / (LABELS - 1.0);
        snprintf(text, sizeof text, "%.*g", digits + (fabs(legend->high) >= 1e4),
                 legend->high + down * (legend->low - legend->high));
        write_leftward(font, image, (Spot){left - size / 2.0, top + down * (height - 1)}, size, ink, text);
    }
}
