#include "compose/font.h"

#include "base/unicode.h"
#include "compose/tiny_font.h"

#include <SDL_ttf.h>
#include <fontconfig/fontconfig.h>

static TTF_Font *open_system_font(int size)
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
    TTF_Font *face = NULL;
    if (match && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch && TTF_Init() == 0)
        face = TTF_OpenFont((const char *)file, size);
    if (face)
        TTF_SetFontHinting(face, TTF_HINTING_LIGHT);
    if (match)
        FcPatternDestroy(match);
    if (wanted)
        FcPatternDestroy(wanted);
    if (config)
        FcConfigDestroy(config);
    return face;
}

static TTF_Font *face_at(Font *font, int size)
{
    if (!font->was_sought)
        *font = (Font){open_system_font(size), size, true};
    if (font->face && font->size != size)
        TTF_SetFontSize(font->face, size);
    font->size = size;
    return font->face;
}

void font_close(Font *font)
{
    if (font->face) {
        TTF_CloseFont(font->face);
        TTF_Quit();
    }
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
    int width = 0;
    if (face_at(font, size))
        return TTF_SizeUTF8(font->face, printable, &width, NULL) == 0 ? width : 0;
    for (const char *at = printable; *at; utf8_next(&at))
        width += (TINY_COLUMNS + 1) * dot_size(size);
    return width;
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
    if (!face_at(font, size)) {
        draw_tiny(image, start, dot_size(size), color, printable);
        return;
    }
    /* Each byte of a shaded surface is how much of the pixel the letters cover. */
    SDL_Surface *cover = TTF_RenderUTF8_Shaded(font->face, printable, (SDL_Color){255, 255, 255, 255},
                                               (SDL_Color){0, 0, 0, 255});
    if (!cover)
        return;
    int top = (int)lround(start.y - cover->h / 2.0);
    for (int y = 0; y < cover->h; y++)
        for (int x = 0; x < cover->w; x++)
            canvas_blend(image, (int)start.x + x, top + y, color,
                         ((const uint8_t *)cover->pixels)[y * cover->pitch + x] / 255.0);
    SDL_FreeSurface(cover);
}
