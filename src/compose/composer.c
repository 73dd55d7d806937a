#include "compose/composer.h"

#include "base/cores.h"
#include "render/effects/grid.h"

#include <stdio.h>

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

static int note_size(const Image *image)
{
    return MAX(MIN(image->width, image->height) / 56, 11);
}

/* In the lower left corner, with the axes that point away drawn first. */
static void draw_triad(Font *font, const Shot *shot, const Image *image)
{
    static const char *const names[] = {"X", "Y", "Z"};
    Camera camera = camera_for_size(&shot->camera, shot->scene, image->width, image->height);
    CameraAxes axes = camera_axes(&camera);
    int size = note_size(image);
    double length = MIN(3.0 * size, MIN(image->width, image->height) / 9.0);
    Spot hub = {length + 1.3 * size, image->height - length - 1.3 * size};
    for (int turn = 0; turn < 6; turn++) {
        Double3 axis = axis_direction((Axis)(2 * (turn % 3)));
        if ((double3_dot(axis, axes.forward) > 0) != (turn < 3))
            continue;
        Spot tip = {hub.x + length * double3_dot(axis, axes.right),
                    hub.y - length * double3_dot(axis, axes.up)};
        uint32_t color = pixel_pack(axis_color(axis), 1);
        canvas_line(image, hub, tip, size / 6.0, color);
        canvas_line(image, tip, tip, 1.35 * size, color);
        const char *name = names[turn % 3];
        font_draw(font, image, (Spot){round(tip.x - font_width(font, size - 1, name) / 2.0), tip.y}, size - 1,
                  0xff101418, name);
    }
}

static void draw_grid_note(Font *font, const Shot *shot, const Image *image)
{
    char text[64];
    snprintf(text, sizeof text, "Grid %g", grid_spacing(shot->scene));
    int size = note_size(image);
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
    for (int i = 0; size >= 4 && i < count; i++) {
        const Panel *panel = &panels[i];
        Spot start = {panel->x + (panel->width - font_width(font, size, panel->label)) / 2.0,
                      panel->y - 0.45 * strip};
        font_draw(font, image, start, size, ink_for(&panel->shot.settings), panel->label);
    }
}

bool composer_draw(Composer *composer, Layout layout, const Shot *shot, const Image *image, Progress progress)
{
    Panel panels[MAX_PANELS];
    int count = lay_out(layout, shot, image->width, image->height, panels);
    if (count > 1)
        image_fill(image, settings_background_pixel(&shot->settings));
    for (int i = 0; i < count; i++) {
        const Panel *panel = &panels[i];
        if (panel->width <= 0 || panel->height <= 0)
            continue;
        Image part = image_part(image, panel->x, panel->y, panel->width, panel->height);
        if (!renderer_draw(composer->renderer, &panel->shot, &part, progress_part(progress, i, count)))
            return false;
        if (shot->settings.axis)
            draw_triad(&composer->font, &panel->shot, &part);
    }
    if (shot->settings.grid)
        draw_grid_note(&composer->font, shot, image);
    if (count > 1)
        draw_labels(&composer->font, panels, count, label_height(layout.sheet, image->width, image->height),
                    image);
    return true;
}
