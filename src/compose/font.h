/* Text on a picture, in the system's sans-serif font, or in tiny_font.h's where there is none. */
#pragma once

#include "compose/text_grid.h"

/* Starts zeroed, and is loaded when first used. One at a time, on one thread. */
typedef struct Font {
    struct FT_LibraryRec_ *library;
    struct FT_FaceRec_ *face;
    struct Glyph *glyphs; /* those that were last drawn */
    int size;
    bool was_sought;
    const TextGrid *grid; /* if not NULL, text goes there instead, and has no size */
} Font;

void font_close(Font *font);

/* `size` is in pixels. Text may come straight from a file. */
int font_width(Font *font, int size, const char *text);

/* `start` is the text's left end, half way up its line. */
void font_draw(Font *font, const Image *image, Spot start, int size, uint32_t color, const char *text);
