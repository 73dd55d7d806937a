/* kitty's and iTerm2's protocols, which both carry a PNG in base64. */
#include "formats/images/png_out.h"
#include "terminal/graphics/graphics.h"

static bool encode_png(const Transfer *transfer, Bytes *png)
{
    FILE *stream = open_memstream(&png->items, &png->count);
    if (!stream)
        return false;
    bool ok = image_write_png(stream, transfer->image, transfer->is_transparent, NULL, transfer->pool);
    return fclose(stream) == 0 && ok;
}

static void write_base64(FILE *out, const char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < size ? (uint8_t)bytes[at + i] : 0u);
        for (size_t i = 0; i < 4; i++)
            putc_unlocked(at + i <= size ? digits[bits >> (18 - 6 * i) & 63] : '=', out);
    }
}

bool kitty_write(FILE *out, const Transfer *transfer)
{
    enum { CHUNK = 4096 / 4 * 3 };
    Bytes png = {0};
    bool ok = encode_png(transfer, &png);
    for (size_t at = 0; ok && at < png.count; at += CHUNK) {
        fputs("\033_G", out);
        if (at == 0)
            fputs("a=T,f=100,q=2,", out); /* transmit and show, a PNG, no answer */
        if (at == 0 && transfer->id)
            fprintf(out, "i=%d,C=1,", transfer->id); /* the cursor stays */
        if (at == 0 && transfer->is_virtual)
            fputs("U=1,p=1,", out);
        if (at == 0 && transfer->cells.width)
            fprintf(out, "c=%d,r=%d,", transfer->cells.width, transfer->cells.height);
        fprintf(out, "m=%d;", at + CHUNK < png.count);
        write_base64(out, png.items + at, MIN(CHUNK, png.count - at));
        fputs("\033\\", out);
    }
    if (transfer->replaced_id)
        fprintf(out, KITTY_DELETE("\033"), transfer->replaced_id);
    free(png.items);
    return ok;
}

bool iterm_write(FILE *out, const Transfer *transfer)
{
    Bytes png = {0};
    bool ok = encode_png(transfer, &png);
    fprintf(out, "\033]1337;File=inline=1;size=%zu;preserveAspectRatio=0;", png.count);
    if (transfer->cells.width)
        fprintf(out, "width=%d;height=%d:", transfer->cells.width, transfer->cells.height);
    else
        fprintf(out, "width=%dpx;height=%dpx:", transfer->size.width, transfer->size.height);
    write_base64(out, png.items, png.count);
    fputs("\a", out);
    free(png.items);
    return ok;
}
