#include "compose/panels.h"

static const char *const SHADINGS[] = {"Flat", "Gouraud", "Phong"};

int label_height(Sheet sheet, int width, int height)
{
    return sheet == SHEET_NONE ? 0 : MIN(MAX(MIN(width / 34, height / 12), 16), height / 6);
}

/* Gouraud above Phong, with a column for each term or light alone, and one for all. */
static int vary_light(Sheet sheet, const Shot *shot, Panel *panels)
{
    static const char *const terms[] = {"ambient", "diffuse", "specular"};
    int parts = sheet == SHEET_TERMS ? 3 : settings_light_count(&shot->settings, shot->scene);
    for (int i = 0; i < 2 * (parts + 1); i++) {
        Panel *panel = &panels[i];
        Settings *settings = &panel->shot.settings;
        int part = i % (parts + 1);
        settings->shading = i <= parts ? SHADING_GOURAUD : SHADING_PHONG;
        if (sheet == SHEET_TERMS)
            settings->terms = part < parts ? 1u << part : TERMS_ALL;
        else
            settings->lights_off = part < parts ? ~(1u << part) : 0;
        if (part < parts && sheet == SHEET_LIGHTS)
            snprintf(panel->label, sizeof panel->label, "%s, light %d", SHADINGS[settings->shading],
                     part + 1);
        else
            snprintf(panel->label, sizeof panel->label, "%s, %s", SHADINGS[settings->shading],
                     part < parts ? terms[part] : "all");
    }
    return parts + 1;
}

/* Returns the number of columns. */
static int vary(Sheet sheet, const Shot *shot, Panel *panels)
{
    for (int i = 0; i < MAX_PANELS; i++)
        panels[i] = (Panel){.shot = *shot};
    if (sheet == SHEET_TERMS || sheet == SHEET_LIGHTS)
        return vary_light(sheet, shot, panels);
    for (int i = 0; sheet == SHEET_VIEWS && i < STANDARD_VIEWS; i++)
        snprintf(panels[i].label, sizeof panels[i].label, "%s", standard_view_name((StandardView)i));
    for (int i = 0; sheet == SHEET_SHADING && i < 3; i++) {
        panels[i].shot.settings.shading = (Shading)i;
        snprintf(panels[i].label, sizeof panels[i].label, "%s", SHADINGS[i]);
    }
    return sheet == SHEET_NONE ? 1 : 3;
}

/* Makes the panel show what the whole picture would. */
static void fit_camera(Panel *panel, double model_shape, int width, int height)
{
    Camera *camera = &panel->shot.camera;
    double whole_shape = (double)width / height;
    double shape = (double)panel->width / panel->height;
    if (!camera->plane.given && !camera->intrinsics.given && !camera->pixels) {
        camera->zoom *= MIN(shape / model_shape, 1) / MIN(whole_shape / model_shape, 1);
        return;
    }
    /* These cameras fix the picture's frame, so the panel widens it on one axis and shows all of it. */
    *camera = camera_squeezed(camera, panel->shot.scene, width, height);
    Spread spread = camera_spread(camera, width, height);
    camera->plane = optional_of(
        (Double3){1, 2 * spread.x * MAX(shape / whole_shape, 1), 2 * spread.y * MAX(whole_shape / shape, 1)});
    camera->zoom = 1;
}

int lay_out(Layout layout, const Shot *shot, int width, int height, Panel panels[MAX_PANELS])
{
    int columns = vary(layout.sheet, shot, panels);
    int rows = layout.sheet == SHEET_NONE || layout.sheet == SHEET_SHADING ? 1 : 2;
    int label = label_height(layout.sheet, width, height);
    for (int i = 0; i < rows * columns; i++) {
        Panel *panel = &panels[i];
        panel->width = width / columns;
        panel->height = height / rows - label;
        panel->x = i % columns * width / columns;
        panel->y = i / columns * height / rows + label;
        if (layout.sheet == SHEET_NONE || panel->width <= 0 || panel->height <= 0)
            continue;
        if (layout.sheet == SHEET_VIEWS)
            panel->shot.camera = camera_standard(&shot->camera, (StandardView)i, shot->scene,
                                                 shot->settings.up, panel->width, panel->height);
        else
            fit_camera(panel, layout.model_shape, width, height);
    }
    return rows * columns;
}
