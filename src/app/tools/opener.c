#include "app/tools/opener.h"

#include "document/inputs.h"

static void narrow(Opener *opener, Stage *stage)
{
    opener->matches.count = 0;
    opener->chosen = opener->scroll = stage->targets.count = 0;
    for (uint32_t i = 0; i < names_count(&opener->entries); i++)
        if (strcasestr(names_get(&opener->entries, i), opener->typed.text) && !ARRAY_PUSH(opener->matches, i))
            break;
    stage_stale(stage, STALE_OVERLAYS);
}

static void enter_folder(Opener *opener, Stage *stage, const char *folder)
{
    Path real;
    Names paths = {0};
    Error error;
    opener->folder = realpath(folder, real.text) ? real : path_format("%s", folder);
    opener->typed.text[0] = '\0';
    names_free(&opener->entries);
    names_append(&opener->entries, "../");
    if (!list_folder(opener->folder.text, NULL, &paths, &error) ||
        !list_folder(opener->folder.text, MODEL_ENDINGS " " ARRAY_ENDINGS " " ARCHIVE_ENDINGS " trifill",
                     &paths, &error))
        stage_problem(stage, error.text);
    for (size_t i = 0; i < names_count(&paths); i++) {
        Path name = path_format("%s%s", path_name(names_get(&paths, i)),
                                path_is_folder(names_get(&paths, i)) ? "/" : "");
        names_append(&opener->entries, name.text);
    }
    names_free(&paths);
    narrow(opener, stage);
}

void opener_start(Opener *opener, Stage *stage, const char *input)
{
    Path folder = path_folder(input);
    Path bundled = bundled_model();
    enter_folder(opener, stage, path_is_same_file(input, bundled.text) ? "." : folder.text);
}

void opener_close(Opener *opener)
{
    names_free(&opener->entries);
    ARRAY_FREE(opener->matches);
}

OpenerOutcome opener_choose(Opener *opener, Stage *stage, int number)
{
    /* What matches nothing may be a path. */
    opener->file =
        path_join(opener->folder.text, (size_t)number < opener->matches.count
                                           ? names_get(&opener->entries, opener->matches.items[number])
                                           : opener->typed.text);
    if (path_is_folder(opener->file.text))
        enter_folder(opener, stage, opener->file.text);
    return path_is_file(opener->file.text) ? OPENER_CHOSE : OPENER_STAYS;
}

OpenerOutcome opener_handle(Opener *opener, Stage *stage, const Event *event)
{
    enum { PAGE = 10 };
    size_t length = strlen(opener->typed.text);
    uint32_t key = event->kind == EVENT_KEY ? event->key : 0;
    if (event->kind == EVENT_TEXT && length < CELL_SIZE) {
        opener->typed = path_format("%s%s", opener->typed.text, event->text);
        narrow(opener, stage);
    } else if (key == KEY_BACKSPACE && length == 0) {
        return opener_choose(opener, stage, 0);
    } else if (key == KEY_BACKSPACE) {
        /* A whole character of UTF-8. */
        while (--length > 0 && (opener->typed.text[length] & 0xc0) == 0x80)
            continue;
        opener->typed.text[length] = '\0';
        narrow(opener, stage);
    } else if (key == KEY_ENTER) {
        return opener_choose(opener, stage, opener->chosen);
    } else if (key == KEY_ESCAPE || key == (WITH_CTRL | 'o')) {
        return OPENER_LEFT;
    } else if (key >= KEY_UP && key <= KEY_PAGE_DOWN) {
        int step = key == KEY_UP ? -1 : key == KEY_DOWN ? 1 : key == KEY_PAGE_UP ? -PAGE : PAGE;
        opener->chosen = CLAMP(opener->chosen + step, 0, MAX((int)opener->matches.count - 1, 0));
        opener->scroll = CLAMP(opener->scroll, MAX(opener->chosen - PAGE / 2, 0), opener->chosen);
        stage_stale(stage, STALE_OVERLAYS);
    }
    return OPENER_STAYS;
}

void opener_draw(Opener *opener, Desk *desk)
{
    enum { LONGEST = 44 };
    int count = (int)opener->matches.count;
    int rows = MAX(desk_rows(desk) - 2, 1);
    opener->scroll = CLAMP(opener->scroll, 0, MAX(count - rows, 0));
    Card card = {.inks = {CARD_INK}, .least_width = 16 * desk->size};
    size_t length = strlen(opener->folder.text);
    Path folder = path_format("%s%s", length > LONGEST ? "…" : "",
                              opener->folder.text + (length > LONGEST ? length - LONGEST : 0));
    Path typed = opener->typed.text[0]
                     ? path_format("%s_", opener->typed.text)
                     : path_format("Type to narrow; a click or Enter %s", opener->adds ? "adds" : "opens");
    card_add(&card, folder.text, "", "")->ink = CARD_FAINT;
    card_add(&card, typed.text, "", "")->ink = CARD_ACCENT;
    for (int i = opener->scroll; i < MIN(opener->scroll + rows, count); i++) {
        const char *entry = names_get(&opener->entries, opener->matches.items[i]);
        Path name = path_format("%.*s", LONGEST, entry);
        CardRow *row = card_add(&card, name.text, "", "");
        row->ink = strchr(entry, '/') ? CARD_STATE : 0;
        row->is_marked = i == opener->chosen;
        row->kind = TARGET_FILE;
        row->number = i;
    }
    card_draw(&card, desk, TOP_LEFT, NULL);
}
