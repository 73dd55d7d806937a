#include "compose/composer.h"

#include "base/clock.h"
#include "base/cores.h"
#include "compose/legend.h"
#include "compose/triad.h"
#include "render/passes/grid.h"

bool composer_open(Composer *composer, const Options *options, Error *error)
{
    *composer = (Composer){.pool = pool_create(options->threads > 0 ? options->threads : cores_available())};
    composer->renderer = composer->pool ? renderer_create(composer->pool, options->simd) : NULL;
    return composer->renderer || FAIL_MEMORY(error);
}

void composer_close(Composer *composer)
{
    font_close(&composer->font);
    renderer_destroy(composer->renderer);
    pool_destroy(composer->pool);
}

Layout layout_for(Sheet sheet, const Shot *shot)
{
    return (Layout){sheet,
                    sheet == SHEET_NONE ? 1 : model_shape(&shot->camera, shot->scene, shot->settings.up)};
}

static uint32_t ink_for(const Settings *settings)
{
    if (settings->no_background)
        return 0xff808080;
    return settings_background_is_light(settings) ? 0xff202428 : 0xffe6e8ec;
}

static void draw_grid_note(Font *font, const Shot *shot, const Image *image)
{
    char text[64];
    snprintf(text, sizeof text, "Grid %g", grid_spacing(shot->scene));
    int size = triad_of(shot, image->width, image->height, font->grid).text_size;
    font_draw(font, image,
              (Spot){image->width - font_width(font, size, text) - size, image->height - 1.3 * size}, size,
              ink_for(&shot->settings), text);
}

static void draw_labels(Font *font, const Panel *panels, int count, int strip, const Image *image)
{
    int size = strip / 2;
    for (int i = 0; i < count; i++)
        while (size > 6 && font_width(font, size, panels[i].label) > panels[i].width - size)
            size--;
    for (int i = 0; (size >= 4 || font->grid) && i < count; i++) {
        const Panel *panel = &panels[i];
        Spot start = {panel->x + (panel->width - font_width(font, size, panel->label)) / 2.0,
                      panel->y - 0.45 * strip};
        font_draw(font, image, start, size, ink_for(&panel->shot.settings), panel->label);
    }
}

bool composer_draw_panels(Composer *composer, Layout layout, const Shot *shot, const Image *image,
                          Progress progress)
{
    Panel panels[MAX_PANELS];
    int count = lay_out(layout, shot, image->width, image->height, panels);
    Settings behind_labels = shot->settings;
    if (behind_labels.background_top.given)
        behind_labels.background = optional_triple(behind_labels.background_top);
    if (count > 1)
        image_fill(image, settings_background_pixel(&behind_labels));
    for (int i = 0; i < count; i++) {
        const Panel *panel = &panels[i];
        if (panel->width <= 0 || panel->height <= 0)
            continue;
        Image part = image_part(image, panel->x, panel->y, panel->width, panel->height);
        if (!renderer_draw(composer->renderer, &panel->shot, &part, progress_part(progress, i, count)))
            return false;
        /* Where the panels do not divide the width, a gradient must go on through the gap. */
        bool has_gap =
            count > 1 && shot->settings.background_top.given && panel->x + panel->width < image->width;
        for (int y = 0; has_gap && y < part.height; y++)
            image_row(&part, y)[part.width] = image_row(&part, y)[part.width - 1];
    }
    return true;
}

bool composer_draw_moving(Composer *composer, Governor *governor, Layout layout, const Shot *shot,
                          const Image *image)
{
    Shot moving = *shot;
    if (governor->budget > 0)
        moving.settings.economy = governor_economy(governor);
    double start = clock_seconds() - renderer_seconds_simplifying(composer->renderer);
    if (!composer_draw_panels(composer, layout, &moving, image, (Progress){0}))
        return false;
    governor_learn(governor, clock_seconds() - renderer_seconds_simplifying(composer->renderer) - start);
    return true;
}

void composer_annotate(Composer *composer, Layout layout, const Shot *shot, const Image *image)
{
    Panel panels[MAX_PANELS];
    int count = lay_out(layout, shot, image->width, image->height, panels);
    for (const Panel *panel = panels; shot->settings.axis && panel < panels + count; panel++) {
        if (panel->width <= 0 || panel->height <= 0)
            continue;
        Triad triad = triad_of(&panel->shot, panel->width, panel->height, composer->font.grid);
        Image part = image_part(image, panel->x, panel->y, panel->width, panel->height);
        triad_draw(&triad, &composer->font, &part);
    }
    if (shot->settings.grid)
        draw_grid_note(&composer->font, shot, image);
    const Legend *legend = &shot->scene->asset->legend;
    if (legend->name[0] && shot->settings.show == SHOW_COLOR)
        legend_draw(legend, &composer->font, image,
                    triad_of(shot, image->width, image->height, composer->font.grid).text_size,
                    ink_for(&shot->settings));
    if (count > 1)
        draw_labels(&composer->font, panels, count, label_height(layout.sheet, image->width, image->height),
                    image);
}

bool composer_draw(Composer *composer, Layout layout, const Shot *shot, const Image *image, Progress progress)
{
    if (!composer_draw_panels(composer, layout, shot, image, progress))
        return false;
    composer_annotate(composer, layout, shot, image);
    return true;
}
