#include "compose/font.h"

#include "base/unicode.h"
#include "compose/tiny_font.h"

#include <fontconfig/fontconfig.h>
#include <freetype/freetype.h>

enum { KEPT_GLYPHS = 1024 };

typedef struct Glyph {
    uint32_t character;
    int size, left, top, width, height;
    double advance;
    uint8_t *cover; /* how much of each pixel the letter covers */
} Glyph;

static void open_system_font(Font *font)
{
    FcConfig *config = FcInitLoadConfigAndFonts();
    FcPattern *wanted = FcNameParse((const FcChar8 *)"sans-serif:scalable=true");
    FcPattern *match = NULL;
    FcResult result;
    if (config && wanted && FcConfigSubstitute(config, wanted, FcMatchPattern)) {
        FcDefaultSubstitute(wanted);
        match = FcFontMatch(config, wanted, &result);
    }
    FcChar8 *file;
    font->glyphs = memory_new(KEPT_GLYPHS, sizeof(Glyph));
    if (font->glyphs && match && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch &&
        FT_Init_FreeType(&font->library) == 0)
        FT_New_Face(font->library, (const char *)file, 0, &font->face);
    if (match)
        FcPatternDestroy(match);
    if (wanted)
        FcPatternDestroy(wanted);
    if (config)
        FcConfigDestroy(config);
}

static bool has_face(Font *font)
{
    if (!font->was_sought)
        open_system_font(font);
    font->was_sought = true;
    return font->face;
}

static const Glyph *glyph_of(Font *font, int size, uint32_t character)
{
    Glyph *glyph = &font->glyphs[(character + 97 * (uint32_t)size) % KEPT_GLYPHS];
    if (glyph->character == character && glyph->size == size)
        return glyph;
    free(glyph->cover);
    *glyph = (Glyph){character, size};
    if (font->size != size)
        FT_Set_Pixel_Sizes(font->face, 0, (FT_UInt)(font->size = size));
    if (FT_Load_Char(font->face, character, FT_LOAD_RENDER | FT_LOAD_NO_BITMAP | FT_LOAD_TARGET_LIGHT) != 0)
        return glyph;
    const FT_GlyphSlotRec *slot = font->face->glyph;
    const FT_Bitmap *bitmap = &slot->bitmap;
    uint8_t *cover = memory_new((size_t)bitmap->rows * bitmap->width, 1);
    for (size_t y = 0; cover && bitmap->width > 0 && y < bitmap->rows; y++)
        memcpy(cover + y * bitmap->width, bitmap->buffer + y * (size_t)bitmap->pitch, bitmap->width);
    *glyph = (Glyph){character,
                     size,
                     slot->bitmap_left,
                     slot->bitmap_top,
                     (int)bitmap->width,
                     cover ? (int)bitmap->rows : 0,
                     (double)slot->advance.x / 64,
                     cover};
    return glyph;
}

void font_close(Font *font)
{
    for (size_t i = 0; font->glyphs && i < KEPT_GLYPHS; i++)
        free(font->glyphs[i].cover);
    free(font->glyphs);
    if (font->library)
        FT_Done_FreeType(font->library);
    *font = (Font){0};
}

static int dot_size(int size)
{
    return MAX((size + 2) / 7, 1);
}

int font_width(Font *font, int size, const char *text)
{
    char printable[MESSAGE_SIZE];
    text_printable(text, printable, sizeof printable);
    if (font->grid)
        return text_grid_width(printable);
    double width = 0;
    for (const char *at = printable; *at;) {
        uint32_t character = utf8_next(&at);
        width +=
            has_face(font) ? glyph_of(font, size, character)->advance : (TINY_COLUMNS + 1) * dot_size(size);
    }
    return (int)ceil(width);
}

static void draw_tiny(const Image *image, Spot start, int dot, uint32_t color, const char *text)
{
    int top = (int)start.y - TINY_ROWS * dot / 2;
    for (int left = (int)start.x; *text; left += (TINY_COLUMNS + 1) * dot) {
        uint32_t character = utf8_next(&text);
        for (int y = 0; y < TINY_ROWS * dot; y++)
            for (int x = 0; x < TINY_COLUMNS * dot; x++)
                canvas_blend(image, left + x, top + y, color, tiny_font_dot(character, x / dot, y / dot));
    }
}

void font_draw(Font *font, const Image *image, Spot start, int size, uint32_t color, const char *text)
{
    char printable[MESSAGE_SIZE];
    text_printable(text, printable, sizeof printable);
    if (font->grid) {
        text_grid_write(font->grid, image, start, color, printable);
        return;
    }
    if (!has_face(font)) {
        draw_tiny(image, start, dot_size(size), color, printable);
        return;
    }
    const FT_FaceRec *face = font->face;
    int baseline =
        (int)lround(start.y + size * (face->ascender + face->descender) / (2.0 * face->units_per_EM));
    double pen = floor(start.x);
    for (const char *at = printable; *at;) {
        const Glyph *glyph = glyph_of(font, size, utf8_next(&at));
        for (int y = 0; y < glyph->height; y++)
            for (int x = 0; x < glyph->width; x++)
                canvas_blend(image, (int)lround(pen) + glyph->left + x, baseline - glyph->top + y, color,
                             glyph->cover[y * glyph->width + x] / 255.0);
        pen += glyph->advance;
    }
}
