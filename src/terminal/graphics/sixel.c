/* DEC's sixels. A picture is cut into bands six pixels high, and each band is painted once for each of its
 * colours: a character, 63 plus six bits, says which pixels of one column get that colour. */
#include "image/fitted_palette.h"
#include "terminal/graphics/graphics.h"

enum { BAND = 6 };

typedef struct Band {
    uint8_t *columns; /* a row of them for each colour */
    int width;
    int ends[MAX_PALETTE]; /* of each colour's last column */
} Band;

static void write_number(FILE *out, char mark, int number)
{
    char digits[12];
    int count = 0;
    do
        digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    putc_unlocked(mark, out);
    while (count > 0)
        putc_unlocked(digits[--count], out);
}

static void write_columns(FILE *out, const uint8_t *columns, int count)
{
    for (int x = 0, run; x < count; x += run) {
        for (run = 1; x + run < count && columns[x + run] == columns[x];)
            run++;
        if (run > 3)
            write_number(out, '!', run);
        for (int i = 0; i < (run > 3 ? 1 : run); i++)
            putc_unlocked('?' + columns[x], out);
    }
}

static void gather(Band *band, const Transfer *transfer, const FittedPalette *palette, int top)
{
    int step = transfer->divisor;
    for (int y = top; y < MIN(top + BAND, transfer->size.height); y++) {
        const uint32_t *pixel = image_row(transfer->image, y / step);
        for (int left = 0; left < band->width; left += step, pixel++) {
            if (*pixel >> 24 < 128)
                continue;
            int color = palette->index_of_bin[palette_bin(*pixel)];
            int end = MIN(left + step, band->width);
            for (int x = left; x < end; x++)
                band->columns[color * band->width + x] |= (uint8_t)(1 << (y - top));
            band->ends[color] = MAX(band->ends[color], end);
        }
    }
}

/* And empties it. '$' goes back to the band's left end. */
static void write_band(FILE *out, Band *band, int colors)
{
    bool is_first = true;
    for (int color = 0; color < colors; color++) {
        uint8_t *columns = band->columns + (ptrdiff_t)color * band->width;
        if (band->ends[color] == 0)
            continue;
        if (!is_first)
            putc_unlocked('$', out);
        is_first = false;
        write_number(out, '#', color);
        write_columns(out, columns, band->ends[color]);
        memset(columns, 0, (size_t)band->ends[color]);
        band->ends[color] = 0;
    }
}

static unsigned percent(uint32_t level)
{
    return ((level & 255) * 100 + 127) / 255;
}

bool sixel_write(FILE *out, const Transfer *transfer, int most_colors)
{
    FittedPalette *palette = palette_fit(transfer->image, most_colors);
    Band band = {memory_new(MAX_PALETTE, (size_t)transfer->size.width), transfer->size.width};
    bool ok = palette && band.columns;
    /* Unpainted pixels stay as they are, so that nothing flickers; pixels are square. */
    fprintf(out, "\033P0;1;0q\"1;1;%d;%d", transfer->size.width, transfer->size.height);
    for (int i = 0; ok && i < palette->count; i++)
        fprintf(out, "#%d;2;%u;%u;%u", i, percent(palette->colors[i] >> 16), percent(palette->colors[i] >> 8),
                percent(palette->colors[i]));
    for (int top = 0; ok && top < transfer->size.height; top += BAND) {
        if (top > 0)
            putc_unlocked('-', out);
        gather(&band, transfer, palette, top);
        write_band(out, &band, palette->count);
    }
    fputs("\033\\", out);
    free(band.columns);
    free(palette);
    return ok;
}
