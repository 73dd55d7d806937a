#include "options/look.h"

static void switch_on(const Options *options, const char *name, bool *value)
{
    *value |= !options_give(options, name);
}

static void set_up_studio(Options *options)
{
    Settings *settings = &options->settings;
    switch_on(options, "ambient-occlusion", &settings->ambient_occlusion);
    switch_on(options, "bounce", &settings->bounce);
    switch_on(options, "file-lights", &settings->file_lights);
    if (!options_give(options, "rig"))
        settings->rig = RIG_BALANCED;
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
        set_up_studio(options);
}
