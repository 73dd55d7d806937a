#include "compose/text_grid.h"

#include "base/unicode.h"

bool text_grid_cover(TextGrid *grid, const Image *picture)
{
    grid->picture = *picture;
    if (!ARRAY_RESIZE(grid->letters, (size_t)picture->width * (size_t)(picture->height / 2)))
        return false;
    memset(grid->letters.items, 0, grid->letters.count * sizeof(Letter));
    return true;
}

int text_grid_width(const char *text)
{
    int width = 0;
    for (; *text; utf8_next(&text))
        width++;
    return width;
}

/* Terminals disagree on the width of the rest, and one wrong cell would shift a whole row. */
static bool takes_one_cell(uint32_t character)
{
    return !character_is_control(character) && character != 0xad &&
           (character < 0x300 || (character >= 0x370 && character < 0x483) ||
            (character >= 0x1e00 && character < 0x1f00) || character == 0x2026);
}

void text_grid_write(const TextGrid *grid, const Image *image, Spot start, uint32_t color, const char *text)
{
    size_t corner = (size_t)(image->pixels - grid->picture.pixels);
    double y = start.y + (double)(corner / grid->picture.stride);
    if (y < 0 || y >= (grid->picture.height & ~1))
        return;
    Letter *row =
        grid->letters.items + (size_t)(y / 2) * (size_t)grid->picture.width + corner % grid->picture.stride;
    for (int x = (int)start.x; *text && x < image->width; x++) {
        uint32_t character = utf8_next(&text);
        if (x >= 0)
            row[x] = (Letter){takes_one_cell(character) ? character : '?', color};
    }
}
