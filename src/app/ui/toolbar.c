#include "app/ui/toolbar.h"

#include "app/input/keys.h"

/* One with no code opens the topic of its name. Those of the lowest rank are left out first. */
static const struct {
    const char *name;
    uint32_t code;
    int rank;
} BUTTONS[] = {{"Open", WITH_CTRL | 'o', 4},
               {"Add", WITH_CTRL | 'a', 0},
               {"Shading", 0, 8},
               {"Lights", 0, 3},
               {"View", 0, 5},
               {"Section", 'c', 7},
               {"Measure", 'm', 6},
               {"Parts", WITH_SHIFT | 'h', 2},
               {"Screenshot", KEY_F12, 1},
               {"More", 0, 9}};
enum { BUTTON_COUNT = COUNT_OF(BUTTONS) };

static int topic_of(int button)
{
    for (int i = 0; i < (int)KEY_COUNT; i++)
        if (!KEYS[i].help && strcmp(KEYS[i].name, BUTTONS[button].name) == 0)
            return i;
    return MENU_OF_TOPICS;
}

static const Key *key_of(int button)
{
    return BUTTONS[button].code ? key_for(BUTTONS[button].code, &(int){0}) : NULL;
}

static bool is_on(const Viewer *viewer, int button)
{
    if (!key_of(button))
        return viewer->menu.is_open && viewer->menu.topic == topic_of(button);
    Path state = key_state(viewer, key_of(button));
    return state.text[0] && strcmp(state.text, "off") != 0;
}

static int width_of(const Desk *desk, int button)
{
    int text = font_width(desk->font, desk->size, BUTTONS[button].name);
    return text + (desk->font->grid ? 2 : desk->size * (key_of(button) ? 6 : 10) / 5);
}

static void draw_button(const Viewer *viewer, const Desk *desk, int button, Rect rect)
{
    double size = desk->size;
    bool is_text = desk->font->grid;
    double inset = is_text ? 0 : round(size / 6);
    uint32_t ink = is_on(viewer, button) ? CARD_ACCENT : CARD_INK;
    if (ink == CARD_ACCENT || rect_holds(rect, desk->pointer))
        canvas_box(desk->screen, (Spot){rect.x + inset, rect.y + inset}, rect.width - 2 * inset,
                   rect.height - 2 * inset, 2 * inset, CARD_MARK);
    double middle = rect.y + rect.height / 2.0;
    font_draw(desk->font, desk->screen, (Spot){rect.x + (is_text ? 1 : 0.6 * size), middle}, desk->size, ink,
              BUTTONS[button].name);
    Spot tip = {rect.x + rect.width - 0.8 * size, middle + 0.2 * size};
    for (int side = -1; side <= 1 && !is_text && !key_of(button); side += 2)
        canvas_line(desk->screen, tip, (Spot){tip.x + side * 0.24 * size, tip.y - 0.24 * size}, size / 11,
                    CARD_FAINT);
    targets_add(desk->targets, TARGET_BUTTON, button, rect);
}

void toolbar_draw(const Viewer *viewer, Desk *desk)
{
    int widths[BUTTON_COUNT] = {0};
    int whole = 0;
    for (int rank = BUTTON_COUNT; rank-- > 0;) {
        for (int i = 0; i < BUTTON_COUNT; i++)
            if (BUTTONS[i].rank == rank && whole + width_of(desk, i) <= desk->room.width)
                whole += widths[i] = width_of(desk, i);
    }
    bool is_text = desk->font->grid;
    Rect bar = {desk->room.x, desk->room.y, whole, is_text ? 2 : 2 * desk->size};
    if (whole == 0 || desk->room.height < 4 * bar.height)
        return;
    canvas_box(desk->screen, (Spot){bar.x, bar.y}, bar.width, bar.height, is_text ? 0 : desk->size / 2.5,
               is_text ? CARD_PAPER | 0xff000000 : CARD_PAPER);
    for (int i = 0; i < BUTTON_COUNT; bar.x += widths[i++])
        if (widths[i] > 0)
            draw_button(viewer, desk, i, (Rect){bar.x, bar.y, widths[i], bar.height});
    int taken = bar.height + (is_text ? 0 : desk->size / 3);
    desk->room.y += taken;
    desk->room.height -= taken;
}

void toolbar_draw_tip(const Viewer *viewer, const Desk *desk)
{
    ClickTarget target = targets_find(desk->targets, desk->pointer);
    const Key *key = target.kind == TARGET_BUTTON && !viewer->menu.is_open ? key_of(target.number) : NULL;
    if (!key || is_on(viewer, target.number))
        return;
    Path name = key_code_name(key->codes[0]);
    Path text = path_format("%s (%s)", key->help, name.text);
    double half = font_width(desk->font, desk->size, text.text) / 2.0 + desk->size;
    desk_label(desk,
               (Spot){MIN(MAX(target.rect.x + target.rect.width / 2.0, half), desk->screen->width - half),
                      target.rect.y + target.rect.height + 0.7 * desk_line_height(desk, desk->size)},
               CARD_INK, text.text);
}

void toolbar_click(Viewer *viewer, ClickTarget target)
{
    bool was_on = is_on(viewer, target.number);
    viewer_close_menu(viewer);
    if (key_of(target.number))
        key_click(viewer, key_of(target.number), BY_CLICK);
    else if (!was_on)
        viewer_open_menu(viewer, topic_of(target.number),
                         (Spot){target.rect.x, target.rect.y + 1.15 * target.rect.height});
}
