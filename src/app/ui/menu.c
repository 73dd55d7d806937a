#include "app/ui/menu.h"

#include "app/input/keys.h"

/* A row's number is its key's place times this, plus 1 + `which`. */
enum { PER_KEY = MAX_KEY_CODES + 1 };

void menu_click(Viewer *viewer, int number)
{
    if (number < 0 || !KEYS[number / PER_KEY].help) {
        viewer_open_menu(viewer, number < 0 ? MENU_OF_TOPICS : number / PER_KEY, viewer->menu.corner);
        return;
    }
    viewer_close_menu(viewer);
    key_click(viewer, &KEYS[number / PER_KEY], number % PER_KEY - 1);
}

static CardRow *add_row(Card *card, const char *words, const char *state, const char *key_name, int number)
{
    CardRow *row = card_add(card, words, state, key_name);
    row->kind = TARGET_MENU;
    row->number = number;
    return row;
}

static void add_key(Card *card, const Viewer *viewer, const Key *key)
{
    int number = (int)(key - KEYS) * PER_KEY;
    Path state = key_state(viewer, key);
    if (!key->each) {
        Path name = key_code_name(key->codes[0]);
        add_row(card, key->help, state.text, name.text, number)->cell_inks[1] =
            strcmp(state.text, "off") == 0 ? CARD_FAINT : 0;
    }
    const char *words = key->each ? key->each : "";
    for (int which = 0; *words && which < key_choice_count(viewer, key); which++) {
        Path own = path_format("%.*s", (int)strcspn(words, "|"), words);
        Path name = key_code_name(key->codes[which]);
        add_row(card, own.text, key_choice_is_on(viewer, key, which) ? "on" : "", name.text,
                number + 1 + which);
        words += strlen(own.text);
        words += *words == '|';
    }
}

void menu_draw(const Viewer *viewer, const Desk *desk)
{
    int topic = viewer->menu.topic;
    Card card = {.inks = {CARD_INK, CARD_STATE, CARD_FAINT}, .is_opaque = true, .most_columns = 3};
    for (int i = 0; topic == MENU_OF_TOPICS && i < (int)KEY_COUNT; i++)
        if (!KEYS[i].help)
            add_row(&card, KEYS[i].name, "", ">", i * PER_KEY);
    for (int i = topic + 1; topic != MENU_OF_TOPICS && i < (int)KEY_COUNT && KEYS[i].help; i++)
        if (KEYS[i].act)
            add_key(&card, viewer, &KEYS[i]);
    if (topic != MENU_OF_TOPICS)
        add_row(&card, "< All topics", "", "", -1)->ink = CARD_FAINT;
    card_draw_at(&card, desk, viewer->menu.corner);
}
