#include "terminal/preview.h"

#include "terminal/graphics/graphics.h"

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

static bool encode(const Abilities *abilities, const Image *image, bool is_transparent, const char *trailer,
                   Bytes *bytes)
{
    Transfer transfer = {image, 1, {image->width, image->height}, .is_transparent = is_transparent};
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

/* tmux does not know that a picture went by, so its room is made first and passed afterwards. */
static void print(const Abilities *abilities, const Bytes *bytes, int height)
{
    int cell_height = abilities_cell(abilities, tty_size(), NULL).height;
    int rows = (height + cell_height - 1) / cell_height;
    if (abilities->through_tmux) {
        for (int i = 0; i < rows; i++)
            putchar('\n');
        printf("\033[%dA" ASK_ATTRIBUTES, rows);
        fflush(stdout);
        Bytes input = {0};
        await_answers(1, &input);
        ARRAY_FREE(input);
    }
    fwrite(bytes->items, 1, bytes->count, stdout);
    if (abilities->through_tmux)
        printf("\033[%dB", rows);
    else if (abilities->graphics != GRAPHICS_BLOCKS)
        putchar('\n');
    fflush(stdout);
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
    /* Borrowing sixel's colours draws answers, which must not reach the shell. */
    bool is_answered = abilities.registers < abilities.most_registers;
    bool ok =
        image_resize(&image, size.width, size.height, error) &&
        composer_draw(composer, layout_for(options->sheet, &shot), &shot, &image, (Progress){0}) &&
        encode(&abilities, &image, shot.settings.no_background, is_answered ? ASK_ATTRIBUTES : "", &bytes);
    talks = ok && (is_answered || abilities.through_tmux) && tty_open();
    if (talks)
        tty_enter();
    if (ok)
        print(&abilities, &bytes, size.height);
    if (talks) {
        bytes.count = 0;
        await_answers(is_answered, &bytes);
        tty_leave();
        tty_close();
    }
    image_free(&image);
    ARRAY_FREE(bytes);
    return ok || FAIL_MEMORY_IN(error, document->input.text);
}
