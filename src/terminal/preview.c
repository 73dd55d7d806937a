#include "terminal/preview.h"

#include "terminal/graphics/graphics.h"
#include "terminal/tmux.h"

static int number_in_variable(const char *name)
{
    const char *text = getenv(name);
    return text ? (int)CLAMP(strtol(text, NULL, 10), 0, 4096) : 0;
}

/* fzf's pane, or the terminal less a row for the prompt; no higher than the picture is wide. */
static Resolution fitting_size(const Abilities *abilities)
{
    TtySize size = tty_size();
    Resolution cell = abilities_cell(abilities, size, NULL);
    int columns = number_in_variable("FZF_PREVIEW_COLUMNS");
    int rows = number_in_variable("FZF_PREVIEW_LINES");
    if (columns == 0 || rows == 0) {
        columns = size.columns;
        rows = MAX(size.rows - 2, 1);
    }
    Resolution fit =
        abilities_fit(abilities, (TtySize){columns, rows, columns * cell.width, rows * cell.height});
    return (Resolution){fit.width, MIN(fit.height, fit.width)};
}

static bool encode(const Abilities *abilities, Transfer transfer, const char *trailer, Bytes *bytes)
{
    const Image *image = transfer.image;
    Image small = {0};
    bool ok = graphics_encode(abilities, &transfer, trailer, bytes);
    while (ok && !graphics_fit(abilities, bytes)) {
        transfer.image = &small;
        ok = image_shrink(image, ++transfer.divisor, &small) &&
             graphics_encode(abilities, &transfer, trailer, bytes);
    }
    image_free(&small);
    return ok;
}

/* tmux does not know that a picture went by, so its room is made first. It then says where that room is. */
static void make_room_in_tmux(Transfer *transfer, int rows)
{
    for (int i = 0; i < rows; i++)
        putchar('\n');
    printf("\033[%dA" ASK_ATTRIBUTES, rows);
    fflush(stdout);
    Bytes input = {0};
    await_answers(1, &input);
    ARRAY_FREE(input);
    TmuxPane pane = {0};
    tmux_describe_pane(&pane);
    transfer->outer_column = pane.left + pane.cursor_x;
    transfer->outer_row = pane.top + pane.cursor_y;
}

/* `talks` says that the terminal's answers can be read. False when memory runs out. */
static bool print(const Abilities *abilities, const Image *image, bool is_transparent, bool talks)
{
    Resolution cell = abilities_cell(abilities, tty_size(), NULL);
    Resolution cells = {(image->width + cell.width - 1) / cell.width,
                        (image->height + cell.height - 1) / cell.height};
    Transfer transfer = {image, 1, {image->width, image->height}, .is_transparent = is_transparent};
    bool needs_room = talks && abilities->through_tmux && !abilities->uses_placeholders;
    if (abilities->uses_placeholders) {
        transfer.cells = cells;
        transfer.id = abilities->kitty_id;
        transfer.is_virtual = transfer.writes_placeholders = true;
    }
    if (needs_room)
        make_room_in_tmux(&transfer, cells.height);
    /* Borrowing sixel's colours draws answers, which must not reach the shell. */
    bool is_answered = talks && abilities->registers < abilities->most_registers;
    Bytes bytes = {0};
    bool ok = encode(abilities, transfer, is_answered ? ASK_ATTRIBUTES : "", &bytes);
    if (ok)
        fwrite(bytes.items, 1, bytes.count, stdout);
    if (needs_room)
        printf("\033[%dB", cells.height);
    else if (abilities->graphics != GRAPHICS_BLOCKS)
        putchar('\n');
    fflush(stdout);
    bytes.count = 0;
    await_answers(ok && is_answered, &bytes);
    ARRAY_FREE(bytes);
    return ok;
}

bool preview_print(Composer *composer, const Document *document, bool has_resolution, Error *error)
{
    const Options *options = &document->options;
    Abilities abilities = abilities_assume(options->terminal_graphics);
    Bytes bytes = {0};
    bool talks = !tty_is_in_background() && tty_open();
    if (talks) {
        tty_enter();
        abilities = abilities_ask(options->terminal_graphics, &bytes);
        tty_leave();
        tty_close();
    }
    Resolution size = has_resolution ? options->resolution : fitting_size(&abilities);
    Shot shot = document_shot(document, size.width, size.height);
    Image image = {0};
    bool ok = image_resize(&image, size.width, size.height, error) &&
              composer_draw(composer, layout_for(options->sheet, &shot), &shot, &image, (Progress){0});
    talks = ok && (abilities.registers < abilities.most_registers || abilities.through_tmux) && tty_open();
    if (talks)
        tty_enter();
    ok = ok && print(&abilities, &image, shot.settings.no_background, talks);
    if (talks) {
        tty_leave();
        tty_close();
    }
    image_free(&image);
    ARRAY_FREE(bytes);
    return ok || FAIL_MEMORY_IN(error, document->input.text);
}
