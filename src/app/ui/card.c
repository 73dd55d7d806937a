#include "app/ui/card.h"

Desk desk_for(const Image *screen, Font *font, double density, Targets *targets, Spot pointer)
{
    if (font->grid)
        return (Desk){screen, font, 2, 2, {0, 0, screen->width, screen->height & ~1}, targets, pointer};
    /* Smaller in a small window. X11 reports no density, so a very large one is taken as a sign of small
     * pixels. */
    double usual = MAX(14 * density, MIN(screen->height, screen->width) / 72.0);
    int size = (int)CLAMP(screen->width / 56.0, 10 * density, usual);
    int edge = size / 2;
    return (Desk){screen,
                  font,
                  size,
                  (int)(8 * density),
                  {edge, edge, screen->width - 2 * edge, screen->height - 2 * edge},
                  targets,
                  pointer};
}

CardRow *card_add(Card *card, const char *first, const char *second, const char *third)
{
    const char *cells[CARD_CELLS] = {first, second, third, ""};
    card->count = MIN(card->count + 1, MAX_CARD_ROWS);
    CardRow *row = &card->rows[card->count - 1];
    for (int i = 0; i < CARD_CELLS; i++)
        snprintf(row->cells[i], CELL_SIZE, "%s", cells[i]);
    return row;
}

typedef struct Metrics {
    int size, line, margin, padding; /* the last above the first row */
    int starts[CARD_CELLS], column_width;
    int columns, rows; /* in each column */
    int width, height;
} Metrics;

int desk_line_height(const Desk *desk, int size)
{
    return desk->font->grid ? 2 : size * (8 * size < 11 * desk->smallest_size ? 9 : 10) / 7;
}

static Metrics spacing(const Desk *desk, int size)
{
    return (Metrics){size, desk_line_height(desk, size), desk->font->grid ? 1 : size * 2 / 3,
                     desk->font->grid ? 0 : size / 3};
}

int desk_rows(const Desk *desk)
{
    Metrics m = spacing(desk, desk->size);
    return CLAMP((desk->room.height - 2 * m.padding) / m.line, 1, MAX_CARD_ROWS);
}

void card_add_wrapped(Card *card, const Desk *desk, const char *text)
{
    enum { MOST_ROWS = 6 };
    int width = desk->room.width - 2 * spacing(desk, desk->size).margin;
    for (int rows = 0; *text && rows < MOST_ROWS; rows++) {
        /* Rows break after a space or, in a long path, a slash. */
        char row[CELL_SIZE];
        size_t fitting = 0;
        for (size_t length = 0; text[length] && length < CELL_SIZE - 1; fitting = length) {
            length += strcspn(text + length, " /");
            length = MIN(length + (text[length] != '\0'), CELL_SIZE - 1);
            snprintf(row, sizeof row, "%.*s", (int)length, text);
            if (fitting > 0 && font_width(desk->font, desk->size, row) > width)
                break;
        }
        snprintf(row, sizeof row, "%.*s", (int)fitting, text);
        card_add(card, row, "", "");
        text += fitting;
    }
}

static Metrics measure(const Card *card, const Desk *desk, int size)
{
    Metrics m = spacing(desk, size);
    int right = 0;
    int widest_heading = 0;
    for (int cell = 0; cell < CARD_CELLS; cell++) {
        m.starts[cell] = MAX(right + (cell > 0 ? m.margin : 0), card->least_starts[cell]);
        int widest = 0;
        for (const CardRow *row = card->rows; row < card->rows + card->count; row++) {
            int width = row->cells[cell][0] ? font_width(desk->font, size, row->cells[cell]) : 0;
            int *most = row->is_heading ? &widest_heading : &widest;
            *most = MAX(*most, width);
        }
        right = widest > 0 ? m.starts[cell] + widest : right;
    }
    m.column_width = MAX(MAX(right, widest_heading), card->least_width) + m.margin;
    int fitting = MAX((desk->room.height - 2 * m.padding - card->picture_height) / m.line, 1);
    m.columns =
        CLAMP(MIN((card->count + fitting - 1) / fitting, (desk->room.width - m.margin) / m.column_width), 1,
              MAX(card->most_columns, 1));
    m.rows = MIN((card->count + m.columns - 1) / m.columns, fitting);
    m.width = m.columns * m.column_width + m.margin;
    m.height = m.rows * m.line + 2 * m.padding + card->picture_height;
    return m;
}

static Rect take_room(Desk *desk, Anchor anchor, int width, int height, int gap)
{
    Rect *room = &desk->room;
    Rect rect = {room->x, room->y, width, height};
    if (anchor == TOP_LEFT) {
        room->x += width + gap;
        room->width -= width + gap;
        return rect;
    }
    rect.x += (room->width - width) / (anchor == TOP_RIGHT ? 1 : 2);
    rect.y += anchor == TOP_RIGHT ? 0 : room->height - height;
    room->y += anchor == TOP_RIGHT ? height + gap : 0;
    room->height -= height + gap;
    return rect;
}

int card_draw(const Card *card, Desk *desk, Anchor anchor, Rect *inside)
{
    Metrics m = measure(card, desk, desk->size);
    while (m.size > desk->smallest_size && (m.width > desk->room.width || m.rows * m.columns < card->count))
        m = measure(card, desk, m.size - 1);
    /* Up to half of its width may be cut off. */
    if (m.height > desk->room.height || (m.width > 2 * desk->room.width && desk->room.width < 24 * m.size) ||
        desk->room.width <= 2 * m.margin)
        return 0;
    Rect rect = take_room(desk, anchor, MIN(m.width, desk->room.width), m.height, m.padding);
    Image paper = image_part(desk->screen, rect.x, rect.y, rect.width, rect.height);
    canvas_box(&paper, (Spot){0, 0}, rect.width, rect.height, desk->font->grid ? 0 : m.size / 2.5,
               desk->font->grid || card->is_opaque ? CARD_PAPER | 0xff000000 : CARD_PAPER);
    targets_add(desk->targets, TARGET_CARD, 0, rect);
    int shown = MIN(card->count, m.rows * m.columns);
    for (int i = 0; i < shown; i++) {
        const CardRow *row = &card->rows[i];
        Rect place = {m.margin + i / m.rows * m.column_width,
                      m.padding + card->picture_height + i % m.rows * m.line,
                      MIN(m.column_width, rect.width) - m.margin, m.line};
        Rect target = {rect.x + place.x, rect.y + place.y, place.width, m.line};
        if (row->is_marked || (row->kind != TARGET_NONE && rect_holds(target, desk->pointer)))
            canvas_box(&paper, (Spot){place.x - m.margin / 2.0, place.y}, place.width + m.margin, m.line,
                       desk->font->grid ? 0 : m.size / 4.0, CARD_MARK);
        if (row->kind != TARGET_NONE)
            targets_add(desk->targets, row->kind, row->number, target);
        for (int cell = 0; cell < CARD_CELLS; cell++) {
            uint32_t ink = row->cell_inks[cell] ? row->cell_inks[cell]
                           : row->ink           ? row->ink
                                                : card->inks[cell];
            if (row->cells[cell][0])
                font_draw(desk->font, &paper, (Spot){place.x + m.starts[cell], place.y + m.line / 2.0},
                          m.size, ink, row->cells[cell]);
            if (row->cell_kinds[cell] != TARGET_NONE)
                targets_add(
                    desk->targets, row->cell_kinds[cell], row->number,
                    (Rect){target.x + m.starts[cell], target.y, place.width - m.starts[cell], m.line});
        }
    }
    if (inside)
        *inside = (Rect){rect.x + m.margin, rect.y + m.padding, rect.width - 2 * m.margin,
                         rect.height - 2 * m.padding};
    return shown;
}

int card_draw_at(const Card *card, const Desk *desk, Spot corner)
{
    Desk own = desk_for(desk->screen, desk->font, 1, desk->targets, desk->pointer);
    own.size = desk->size;
    Metrics m = measure(card, &own, own.size);
    int right = MAX(MIN((int)corner.x - own.room.x, own.room.width - m.width), 0);
    int down = MAX(MIN((int)corner.y - own.room.y, own.room.height - m.height), 0) & ~1;
    own.room = (Rect){own.room.x + right, own.room.y + down, own.room.width - right, own.room.height - down};
    return card_draw(card, &own, TOP_LEFT, NULL);
}

void desk_label(const Desk *desk, Spot middle, uint32_t ink, const char *text)
{
    Metrics m = spacing(desk, desk->size);
    int width = font_width(desk->font, m.size, text);
    Spot start = {round(middle.x - width / 2.0),
                  desk->font->grid ? 2 * floor(middle.y / 2) + 1 : round(middle.y)};
    canvas_box(desk->screen, (Spot){start.x - m.margin, start.y - m.line / 2.0}, width + 2 * m.margin, m.line,
               desk->font->grid ? 0 : m.size / 2.5, CARD_PAPER);
    font_draw(desk->font, desk->screen, start, m.size, ink, text);
}

void desk_stroke(const Desk *desk, Spot from, Spot to, double text_sizes, uint32_t ink)
{
    double thickness = MAX(text_sizes * desk->size, 1);
    canvas_line(desk->screen, from, to, thickness + (desk->font->grid ? 0 : 2), CARD_PAPER);
    canvas_line(desk->screen, from, to, thickness, ink);
}

void desk_slider(const Desk *desk, Rect rect, double fraction)
{
    Spot start = {rect.x, rect.y + rect.height / 2.0};
    Spot knob = {rect.x + rect.width * fraction, start.y};
    desk_stroke(desk, start, (Spot){rect.x + rect.width, start.y}, 0.2, CARD_FAINT);
    desk_stroke(desk, start, knob, 0.2, CARD_ACCENT);
    desk_stroke(desk, knob, knob, 0.8, CARD_ACCENT);
}

void targets_add(Targets *targets, TargetKind kind, int number, Rect rect)
{
    if (targets->count < MAX_TARGETS)
        targets->items[targets->count++] = (ClickTarget){kind, number, rect};
}

ClickTarget targets_find(const Targets *targets, Spot at)
{
    for (int i = targets->count; i-- > 0;)
        if (rect_holds(targets->items[i].rect, at))
            return targets->items[i];
    return (ClickTarget){TARGET_NONE};
}
