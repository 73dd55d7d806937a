#include "app/tools/opener.h"

#include "app/files/browse.h"
#include "document/inputs.h"

#include <string.h>

static void narrow(Viewer *viewer)
{
    Opener *opener = &viewer->opener;
    opener->matches.count = 0;
    opener->chosen = viewer->scroll = viewer->targets.count = 0;
    for (uint32_t i = 0; i < names_count(&opener->entries); i++)
        if (strcasestr(names_get(&opener->entries, i), opener->typed.text) && !ARRAY_PUSH(opener->matches, i))
            break;
    viewer_stale(viewer, STALE_OVERLAYS);
}

static void enter_folder(Viewer *viewer, const char *folder)
{
    Opener *opener = &viewer->opener;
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
        viewer_problem(viewer, error.text);
    for (size_t i = 0; i < names_count(&paths); i++) {
        Path name = path_format("%s%s", path_name(names_get(&paths, i)),
                                path_is_folder(names_get(&paths, i)) ? "/" : "");
        names_append(&opener->entries, name.text);
    }
    names_free(&paths);
    narrow(viewer);
}

void opener_start(Viewer *viewer)
{
    Path folder = path_folder(browse_input(viewer));
    Path bundled = bundled_model();
    viewer_toggle_list(viewer, LIST_FILES);
    enter_folder(viewer, path_is_same_file(browse_input(viewer), bundled.text) ? "." : folder.text);
}

void opener_close(Opener *opener)
{
    names_free(&opener->entries);
    ARRAY_FREE(opener->matches);
}

void opener_choose(Viewer *viewer, int number)
{
    const Opener *opener = &viewer->opener;
    /* What matches nothing may be a path. */
    Path path =
        path_join(opener->folder.text, (size_t)number < opener->matches.count
                                           ? names_get(&opener->entries, opener->matches.items[number])
                                           : opener->typed.text);
    if (path_is_folder(path.text)) {
        enter_folder(viewer, path.text);
    } else if (path_is_file(path.text)) {
        viewer_toggle_list(viewer, LIST_FILES);
        browse_open(viewer, path.text);
    }
}

void opener_handle(Viewer *viewer, const Event *event)
{
    enum { PAGE = 10 };
    Opener *opener = &viewer->opener;
    size_t length = strlen(opener->typed.text);
    uint32_t key = event->kind == EVENT_KEY ? event->key : 0;
    if (event->kind == EVENT_TEXT && length < CELL_SIZE) {
        opener->typed = path_format("%s%s", opener->typed.text, event->text);
        narrow(viewer);
    } else if (key == KEY_BACKSPACE && length == 0) {
        opener_choose(viewer, 0);
    } else if (key == KEY_BACKSPACE) {
        /* A whole character of UTF-8. */
        while (--length > 0 && (opener->typed.text[length] & 0xc0) == 0x80)
            continue;
        opener->typed.text[length] = '\0';
        narrow(viewer);
    } else if (key == KEY_ENTER) {
        opener_choose(viewer, opener->chosen);
    } else if (key == KEY_ESCAPE || key == (WITH_CTRL | 'o')) {
        viewer_toggle_list(viewer, LIST_FILES);
    } else if (key >= KEY_UP && key <= KEY_PAGE_DOWN) {
        int step = key == KEY_UP ? -1 : key == KEY_DOWN ? 1 : key == KEY_PAGE_UP ? -PAGE : PAGE;
        opener->chosen = CLAMP(opener->chosen + step, 0, MAX((int)opener->matches.count - 1, 0));
        viewer->scroll = CLAMP(viewer->scroll, MAX(opener->chosen - PAGE / 2, 0), opener->chosen);
        viewer_stale(viewer, STALE_OVERLAYS);
    }
}

void opener_draw(Viewer *viewer, Desk *desk)
{
    enum { LONGEST = 44 };
    const Opener *opener = &viewer->opener;
    int count = (int)opener->matches.count;
    int rows = MAX(desk_rows(desk) - 2, 1);
    viewer->scroll = CLAMP(viewer->scroll, 0, MAX(count - rows, 0));
    Card card = {.inks = {CARD_INK}, .least_width = 16 * desk->size};
    size_t length = strlen(opener->folder.text);
    Path folder = path_format("%s%s", length > LONGEST ? "…" : "",
                              opener->folder.text + (length > LONGEST ? length - LONGEST : 0));
    Path typed = opener->typed.text[0] ? path_format("%s_", opener->typed.text)
                                       : path_format("Type to narrow; Enter opens");
    card_add(&card, folder.text, "", "")->ink = CARD_FAINT;
    card_add(&card, typed.text, "", "")->ink = CARD_ACCENT;
    for (int i = viewer->scroll; i < MIN(viewer->scroll + rows, count); i++) {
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
