#include "options/look.h"

static void switch_on(const Options *options, const char *name, bool *value)
{
    *value |= !options_give(options, name);
}

static void set_up_studio(Options *options, ModelKind kind)
{
    Settings *settings = &options->settings;
    switch_on(options, "ambient-occlusion", &settings->ambient_occlusion);
    switch_on(options, "bounce", &settings->bounce);
    switch_on(options, "file-lights", &settings->file_lights);
    if (!options_give(options, "rig"))
        settings->rig = RIG_BALANCED;
    if (kind.is_cad)
        switch_on(options, "feature-edges", &settings->feature_edges);
    if (!options_give(options, "point-size"))
        settings->point_size = POINTS_CLOSE_GAPS;
    options->camera.fills = options->turntable + options->benchmark == 0;
    if (options_give(options, "background-color") || settings->no_background || settings->skybox ||
        settings->show != SHOW_COLOR)
        return;
    switch_on(options, "ground-shadow", &settings->ground_shadow);
    /* Half way between black and white, so that both show. The floor is lighter, so that the shadow does. */
    settings->background = (Double3){0.48, 0.505, 0.55};
    if (!settings->background_top.given)
        settings->background_top = optional_of((Double3){0.27, 0.3, 0.355});
}

void options_settle(Options *options, ModelKind kind)
{
    Settings *settings = &options->settings;
    bool is_studio = options->look == LOOK_STUDIO;
    if (settings->up == AXIS_AUTOMATIC)
        settings->up = options->camera.pixels ? AXIS_MINUS_Y : kind.up;
    if (settings->shading == SHADING_AUTOMATIC)
        settings->shading =
            options->hdri_file.path.text[0] || (is_studio && kind.is_physical) ? SHADING_PBR : SHADING_PHONG;
    if (settings->samples == 0)
        settings->samples =
            options->benchmark > 0 && !options->output.text[0] ? 1 : settings_default().samples;
    if (is_studio)
        set_up_studio(options, kind);
}
