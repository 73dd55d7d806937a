/* Two pixels to a cell: the upper half block in one colour, on the other. */
#include "base/unicode.h"
#include "terminal/graphics/graphics.h"

enum { UPPER_HALF = 0x2580, LOWER_HALF = 0x2584 };

/* A colour is the terminal's own (0), one of its 256 (INDEXED), or opaque. */
#define INDEXED 0x01000000u

/* xterm's cube has the levels 0, 95, 135, 175, 215 and 255 from number 16, and its greys 8, 18 ... 238 from
 * 232. */
static uint32_t nearest_of_256(uint32_t pixel)
{
    int levels[3] = {pixel >> 16 & 255, pixel >> 8 & 255, pixel & 255};
    int grey = CLAMP(((levels[0] + levels[1] + levels[2]) / 3 - 3) / 10, 0, 23);
    int place = 0;
    int cube_error = 0;
    int grey_error = 0;
    for (int i = 0; i < 3; i++) {
        int step = levels[i] < 48 ? 0 : MAX((levels[i] - 35) / 40, 1);
        int off_cube = levels[i] - (step ? 55 + 40 * step : 0);
        int off_grey = levels[i] - (8 + 10 * grey);
        place = 6 * place + step;
        cube_error += off_cube * off_cube;
        grey_error += off_grey * off_grey;
    }
    return INDEXED | (uint32_t)(grey_error < cube_error ? 232 + grey : 16 + place);
}

static uint32_t color_of(uint32_t pixel, bool has_true_color)
{
    return pixel >> 24 < 128 ? 0 : has_true_color ? pixel | 0xff000000 : nearest_of_256(pixel);
}

static Cell cell_at(const Transfer *transfer, int column, int row, bool has_true_color)
{
    const TextGrid *grid = transfer->grid;
    Letter letter = grid ? grid->letters.items[row * grid->picture.width + column] : (Letter){0};
    /* Text keeps its own paper in a coarse picture. */
    const Image *image = letter.character ? &grid->picture : transfer->image;
    int step = letter.character ? 1 : transfer->divisor;
    uint32_t upper = color_of(image_row(image, 2 * row / step)[column / step], has_true_color);
    uint32_t lower = 2 * row + 1 < transfer->size.height
                         ? color_of(image_row(image, (2 * row + 1) / step)[column / step], has_true_color)
                         : 0;
    if (letter.character)
        return (Cell){letter.character, color_of(letter.color, has_true_color), upper};
    return upper == lower ? (Cell){' ', 0, lower}
           : upper        ? (Cell){UPPER_HALF, upper, lower}
                          : (Cell){LOWER_HALF, lower, 0};
}

/* `ground` is 30 for ink and 40 for paper. */
static void set_color(FILE *out, int ground, uint32_t color, uint32_t *current)
{
    if (color == *current)
        return;
    *current = color;
    if (color == 0)
        fprintf(out, "\033[%dm", ground + 9);
    else if (color >> 24 == INDEXED >> 24)
        fprintf(out, "\033[%d;5;%um", ground + 8, color & 255);
    else
        fprintf(out, "\033[%d;2;%u;%u;%um", ground + 8, color >> 16 & 255, color >> 8 & 255, color & 255);
}

static void write_cell(FILE *out, Cell cell, Cell *pen)
{
    if (cell.character != ' ')
        set_color(out, 30, cell.ink, &pen->ink);
    set_color(out, 40, cell.paper, &pen->paper);
    char bytes[4];
    fwrite(bytes, 1, utf8_put(cell.character, bytes), out);
}

void blocks_write(FILE *out, const Transfer *transfer, bool has_true_color)
{
    Cell pen = {0};
    Cell *shown = transfer->shown;
    for (int row = 0; 2 * row < transfer->size.height; row++) {
        int cursor = -1;
        for (int column = 0; column < transfer->size.width; column++) {
            Cell cell = cell_at(transfer, column, row, has_true_color);
            if (shown) {
                bool is_same = memcmp(shown, &cell, sizeof cell) == 0;
                *shown++ = cell;
                if (is_same)
                    continue;
                if (column != cursor)
                    fprintf(out, "\033[%d;%dH", row + 1, column + 1);
                cursor = column + 1;
            }
            write_cell(out, cell, &pen);
        }
        if (!shown) {
            fputs("\033[0m\n", out);
            pen = (Cell){0};
        }
    }
    if (pen.ink || pen.paper)
        fputs("\033[0m", out);
}
