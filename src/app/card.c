#include "app/card.h"

#include "base/memory.h"

#include <stdio.h>
#include <string.h>

enum { SMALLEST_TEXT = 7 };

void card_add(Card *card, const char *first, const char *second, const char *third)
{
    const char *cells[CARD_COLUMNS] = {first, second, third};
    for (int column = 0; card->rows < MAX_CARD_ROWS && column < CARD_COLUMNS; column++)
        snprintf(card->cells[card->rows][column], CELL_SIZE, "%s", cells[column]);
    card->rows = MIN(card->rows + 1, MAX_CARD_ROWS);
}

void card_add_wrapped(Card *card, Font *font, int size, int width, const char *text)
{
    while (*text && card->rows < MAX_CARD_ROWS) {
        /* Rows break after a space or, in a long path, a slash. */
        char row[CELL_SIZE];
        size_t fitting = 0;
        for (size_t length = 0; text[length] && length < CELL_SIZE - 1; fitting = length) {
            length += strcspn(text + length, " /");
            length = MIN(length + (text[length] != '\0'), CELL_SIZE - 1);
            snprintf(row, sizeof row, "%.*s", (int)length, text);
            if (fitting > 0 && font_width(font, size, row) > width)
                break;
        }
        snprintf(row, sizeof row, "%.*s", (int)fitting, text);
        card_add(card, row, "", "");
        text += fitting;
    }
}

typedef struct Metrics {
    int size, line, margin;
    int starts[CARD_COLUMNS];
    int width, height;
} Metrics;

static Metrics measure(const Card *card, Font *font, int size)
{
    Metrics metrics = {.size = size, .line = size * (size < 11 ? 9 : 10) / 7, .margin = size * 2 / 3};
    int right = 0;
    for (int column = 0; column < CARD_COLUMNS; column++) {
        metrics.starts[column] = right + (column > 0 ? size : metrics.margin);
        int widest = 0;
        for (int row = 0; row < card->rows; row++) {
            int width = font_width(font, size, card->cells[row][column]);
            widest = MAX(widest, width);
        }
        right = widest > 0 ? metrics.starts[column] + widest : right;
    }
    metrics.width = right + metrics.margin;
    metrics.height = card->rows * metrics.line + metrics.margin;
    return metrics;
}

void card_draw(const Card *card, Font *font, const Image *screen, Anchor anchor, int size)
{
    while (size > SMALLEST_TEXT && (card->rows * 9 / 7 + 2) * size > screen->height)
        size--;
    Metrics m = measure(card, font, size);
    while (m.size > SMALLEST_TEXT &&
           (m.width + 2 * m.margin > screen->width || m.height + 2 * m.margin > screen->height))
        m = measure(card, font, m.size - 1);
    int left = anchor == TOP_LEFT    ? m.margin
               : anchor == TOP_RIGHT ? screen->width - m.width - m.margin
                                     : (screen->width - m.width) / 2;
    int top = anchor == BOTTOM_MIDDLE ? screen->height - m.height - m.margin : m.margin;
    canvas_box(screen, (Spot){left, top}, m.width, m.height, m.size / 2.5, CARD_PAPER);
    for (int row = 0; row < card->rows; row++)
        for (int column = 0; column < CARD_COLUMNS; column++)
            font_draw(font, screen,
                      (Spot){left + m.starts[column], top + m.margin / 2.0 + (row + 0.5) * m.line}, m.size,
                      card->inks[column], card->cells[row][column]);
}
