#include "terminal/graphics/graphics.h"

enum { TMUX_LIMIT = 1 << 20, COARSE_COLORS = 40 };

static bool write_sixel(FILE *out, const Abilities *abilities, const Transfer *transfer)
{
    bool borrows = abilities->registers < abilities->most_registers;
    if (borrows)
        fprintf(out, "\033[?1;3;%dS", abilities->most_registers);
    bool ok = sixel_write(out, transfer,
                          transfer->divisor > 1 ? MIN(COARSE_COLORS, abilities->most_registers)
                                                : abilities->most_registers);
    if (borrows)
        fprintf(out, "\033[?1;3;%dS", abilities->registers);
    return ok;
}

static bool write_picture(FILE *out, const Abilities *abilities, const Transfer *transfer)
{
    switch (abilities->graphics) {
    case GRAPHICS_KITTY:
        return kitty_write(out, transfer);
    case GRAPHICS_ITERM:
        return iterm_write(out, transfer);
    case GRAPHICS_SIXEL:
        return write_sixel(out, abilities, transfer);
    default:
        blocks_write(out, transfer, abilities->has_true_color);
        return true;
    }
}

/* The outer terminal's cursor is wherever tmux left it, which is in the pane that has the focus. So the
 * picture takes the cursor along and puts it back; or, where it replaces one under placeholders, holds the
 * screen still until it is whole. */
static bool write_for_outer_terminal(FILE *out, const Abilities *abilities, const Transfer *transfer)
{
    if (transfer->is_virtual)
        fputs("\033[?2026h", out);
    else
        fprintf(out, "\0337\033[%d;%dH", transfer->outer_row + 1, transfer->outer_column + 1);
    bool ok = write_picture(out, abilities, transfer);
    fputs(transfer->is_virtual ? "\033[?2026l" : "\0338", out);
    return ok;
}

/* All in one sequence, since tmux may move the real cursor after each. */
static bool write_through_tmux(FILE *out, const Abilities *abilities, const Transfer *transfer)
{
    char *plain = NULL;
    size_t size = 0;
    FILE *inner = open_memstream(&plain, &size);
    if (!inner)
        return false;
    bool ok = write_for_outer_terminal(inner, abilities, transfer) && !ferror(inner);
    ok = fclose(inner) == 0 && ok;
    fputs("\033Ptmux;", out);
    for (size_t i = 0; ok && i < size; i++) {
        if (plain[i] == '\033')
            putc_unlocked('\033', out);
        putc_unlocked(plain[i], out);
    }
    fputs("\033\\", out);
    free(plain);
    if (transfer->writes_placeholders)
        placeholders_write(out, transfer->cells, transfer->id);
    return ok;
}

bool graphics_encode(const Abilities *abilities, const Transfer *transfer, const char *trailer, Bytes *bytes)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return false;
    bool ok = (abilities->through_tmux ? write_through_tmux : write_picture)(out, abilities, transfer) &&
              fputs(trailer, out) >= 0 && !ferror(out);
    bytes->count = 0;
    ok = fclose(out) == 0 && ok && ARRAY_APPEND(*bytes, text, size);
    free(text);
    return ok;
}

bool graphics_fit(const Abilities *abilities, const Bytes *bytes)
{
    return !abilities->through_tmux || bytes->count < TMUX_LIMIT;
}

bool image_shrink(const Image *image, int divisor, Image *small)
{
    Error error;
    if (!image_resize(small, (image->width + divisor - 1) / divisor, (image->height + divisor - 1) / divisor,
                      &error))
        return false;
    for (int y = 0; y < small->height; y++)
        for (int x = 0; x < small->width; x++) {
            /* Two channels to a word, with room for their sums. */
            uint64_t blue_red = 0;
            uint64_t green_alpha = 0;
            for (int v = y * divisor; v < (y + 1) * divisor; v++)
                for (int u = x * divisor; u < (x + 1) * divisor; u++) {
                    uint64_t pixel = image_row(image, MIN(v, image->height - 1))[MIN(u, image->width - 1)];
                    blue_red += (pixel & 0xff) | (pixel & 0xff0000) << 16;
                    green_alpha += (pixel >> 8 & 0xff) | (pixel & 0xff000000) << 8;
                }
            uint32_t area = (uint32_t)(divisor * divisor);
            image_row(small, y)[x] = (uint32_t)blue_red / area | (uint32_t)green_alpha / area << 8 |
                                     (uint32_t)(blue_red >> 32) / area << 16 |
                                     (uint32_t)(green_alpha >> 32) / area << 24;
        }
    return true;
}
