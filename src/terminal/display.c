#include "terminal/display.h"

#include "base/clock.h"

enum { MAX_DIVISOR = 24 };

static bool is_blocks(const Display *display)
{
    return display->abilities.graphics == GRAPHICS_BLOCKS;
}

bool display_resize(Display *display, TtySize size, Resolution most, Screen *screen)
{
    const Abilities *abilities = &display->abilities;
    display->cell = abilities_cell(abilities, size, &display->cell_is_known);
    /* These move the cursor below their picture, which in the last row would scroll. */
    if (size.rows > 1 && (abilities->graphics == GRAPHICS_SIXEL || abilities->graphics == GRAPHICS_ITERM)) {
        size.height -= size.height / size.rows;
        size.rows--;
    }
    Resolution fit = abilities_fit(abilities, size);
    int width = MIN(fit.width, most.width);
    int height = MIN(fit.height, is_blocks(display) ? (most.height + 1) & ~1 : most.height);
    *screen = (Screen){width, height, MAX(display->cell.height / 20.0, 1),
                       is_blocks(display) ? &display->grid : NULL};
    display->sent_divisor = 0;
    display->pane_asked_at = -INFINITY;
    display->moving_divisor = MAX(display->moving_divisor, 1);
    display->shown.count = 0;
    Error error;
    for (int i = 0; is_blocks(display) && i < width * (height / 2); i++)
        if (!ARRAY_PUSH(display->shown, (Cell){0}))
            return false;
    return image_resize(&display->picture, width, height, &error) &&
           image_resize(&display->sent, width, height, &error);
}

static bool encode_at(Display *display, int divisor, Pool *pool)
{
    const Image *picture = &display->picture;
    const Abilities *abilities = &display->abilities;
    bool is_virtual = abilities->uses_placeholders;
    Transfer transfer = {divisor > 1 ? &display->small : picture,
                         divisor,
                         {picture->width, picture->height},
                         .id = abilities->kitty_id + (is_virtual || !display->kitty_turn),
                         .replaced_id = is_virtual ? 0 : abilities->kitty_id + display->kitty_turn,
                         .is_virtual = is_virtual,
                         .writes_placeholders = is_virtual && display->sent_divisor == 0,
                         .outer_column = display->pane.left,
                         .outer_row = display->pane.top,
                         .pool = pool};
    if (divisor > 1 || !display->cell_is_known || is_virtual || abilities->graphics == GRAPHICS_ITERM)
        transfer.cells = (Resolution){(picture->width + display->cell.width - 1) / display->cell.width,
                                      (picture->height + display->cell.height - 1) / display->cell.height};
    if (is_blocks(display)) {
        display->trial.count = 0;
        if (!ARRAY_APPEND(display->trial, display->shown.items, display->shown.count))
            return false;
        transfer.shown = display->trial.items;
        transfer.grid = display->grid.letters.count == display->shown.count ? &display->grid : NULL;
    }
    return (divisor == 1 || image_shrink(picture, divisor, &display->small)) &&
           graphics_encode(abilities, &transfer, display->pacing.window > 0 ? ASK_ATTRIBUTES : "",
                           &display->bytes);
}

static bool is_shown_already(const Display *display, bool is_moving)
{
    const Image *picture = &display->picture;
    return !is_blocks(display) && display->sent_divisor > 0 && (is_moving || !display->is_coarse) &&
           memcmp(picture->pixels, display->sent.pixels,
                  (size_t)picture->height * picture->stride * sizeof *picture->pixels) == 0;
}

bool display_encode(Display *display, bool is_moving, Pool *pool)
{
    display->bytes.count = 0;
    display->is_stale = false;
    if (is_shown_already(display, is_moving))
        return true;
    /* Panes can trade places, and no signal says so. */
    if (display->abilities.through_tmux && !display->abilities.uses_placeholders &&
        clock_seconds() > display->pane_asked_at + 0.5) {
        tmux_describe_pane(&display->pane);
        display->pane_asked_at = clock_seconds();
    }
    int divisor = is_moving ? display->moving_divisor : 1;
    int most = is_blocks(display) ? 4 : MAX_DIVISOR;
    double load;
    /* Bytes and time fall with about the square of the divisor. */
    for (;; divisor = CLAMP((int)(divisor * sqrt(is_moving ? load : 1)), divisor + 1, most)) {
        double start = clock_seconds();
        if (!encode_at(display, divisor, pool))
            return false;
        load = pacing_load(&display->pacing, display->bytes.count, clock_seconds() - start);
        if (divisor == most ||
            (graphics_fit(&display->abilities, &display->bytes) && (!is_moving || load < 1.2)))
            break;
    }
    if (is_moving)
        display->moving_divisor = MIN(divisor, (int)ceil(divisor * sqrt(load) + 1e-9));
    display->is_coarse = is_moving && divisor > 1;
    display->sent_divisor = divisor;
    display->kitty_turn = !display->kitty_turn;
    image_copy(&display->sent, &display->picture);
    if (is_blocks(display)) {
        if (memcmp(display->shown.items, display->trial.items, display->shown.count * sizeof(Cell)) == 0)
            display->bytes.count = 0;
        memcpy(display->shown.items, display->trial.items, display->shown.count * sizeof(Cell));
    }
    return true;
}

void display_free(Display *display)
{
    image_free(&display->picture);
    image_free(&display->sent);
    image_free(&display->small);
    ARRAY_FREE(display->grid.letters);
    ARRAY_FREE(display->shown);
    ARRAY_FREE(display->trial);
    ARRAY_FREE(display->bytes);
}
