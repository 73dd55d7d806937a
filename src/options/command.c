#include "options/command.h"

#include "options/parse.h"
#include "options/scene_file.h"

/* `*next` is the argument after this one, and is passed if it is the value. */
static bool parse_option(Command *command, const char *argument, char *const **next, Error *error)
{
    const char *name = strcmp(argument, "-h") == 0 ? "help" : argument + (argument[1] == '-' ? 2 : 1);
    size_t length = strcspn(name, "=");
    const Option *option = option_find(name, length);
    if (!option)
        return option_fail_unknown(name, length, "--", error);
    const char *value = name[length] == '=' ? name + length + 1 : "true";
    if (name[length] != '=' && option->kind != VALUE_SWITCH) {
        if (!**next)
            return FAIL(error, "--%s needs a value: %s", option->name, option->form);
        value = *(*next)++;
    }
    return option_parse(option, value, &command->options, error) || FAIL(error, "--%s", error->text);
}

static bool is_zero(Double3 v)
{
    return double3_length(v) == 0;
}

bool options_check(const Options *options, Error *error)
{
    enum { FARTHEST = MAX_IMAGE_SIDE / 2 };
    const CameraRequest *camera = &options->camera;
    const double *lens = camera->intrinsics.value;
    if (camera->intrinsics.given &&
        !(MIN(lens[0], lens[1]) >= 1e-6 && MAX(lens[2], lens[3]) <= FARTHEST &&
          MAX(options->resolution.width - lens[2], options->resolution.height - lens[3]) <= FARTHEST + 1))
        return FAIL(error, "camera-intrinsics: the focal lengths must be above 0, and the principal point "
                           "within 8,192 pixels of all the picture");
    if (camera->position.given && camera->focal_point.given &&
        is_zero(double3_sub(optional_triple(camera->position), optional_triple(camera->focal_point))))
        return FAIL(error, "camera-position and camera-focal-point must differ");
    if (camera->view_up.given && is_zero(optional_triple(camera->view_up)))
        return FAIL(error, "camera-view-up must not be zero");
    return true;
}

bool command_parse(Command *command, int count, char *const *arguments, Error *error)
{
    *command = (Command){0};
    options_set_defaults(&command->options);
    options_set_defaults(&command->defaults);
    bool options_ended = false;
    for (char *const *next = arguments + 1; next < arguments + count;) {
        const char *argument = *next++;
        if (options_ended || argument[0] != '-' || argument[1] == '\0') {
            if (!names_append(&command->inputs, argument))
                return FAIL_MEMORY(error);
        } else if (strcmp(argument, "--") == 0) {
            options_ended = true;
        } else if (!parse_option(command, argument, &next, error)) {
            return false;
        }
    }
    Simd simd = command->options.simd;
    if (!simd_supported(simd))
        return FAIL(error, "--simd: this processor does not have %s; it has %s", SIMD_NAMES[simd],
                    SIMD_NAMES[simd_resolve(SIMD_AUTO)]);
    return options_check(&command->options, error);
}

void command_free(Command *command)
{
    names_free(&command->inputs);
    names_free(&command->optional);
    names_free(&command->companions);
    options_free(&command->defaults);
    options_free(&command->options);
}

/* False when memory runs out. */
static bool copy_option(const Option *option, const Options *from, Options *to)
{
    const void *value = (const char *)from + option->offset;
    void *place = (char *)to + option->offset;
    if (!option_is_list(option))
        return memcpy(place, value, option->size);
    names_free(place);
    for (size_t i = 0; i < names_count(value); i++)
        if (!names_append(place, names_get(value, i)))
            return false;
    return true;
}

/* The look is plain once anything sets the light, so that such a command draws just what it asks for. */
static Look look_for(const Command *command, bool has_scene)
{
    static const char *const setting_light[] = {"light", "ambient",  "material",      "terms",    "tint",
                                                "unlit", "light-at", "camera-pixels", "benchmark"};
    bool is_plain = has_scene || command->options.settings.shading < SHADING_PBR;
    for (size_t i = 0; i < COUNT_OF(setting_light); i++)
        is_plain |= command_gives(command, setting_light[i]);
    return is_plain ? LOOK_PLAIN : LOOK_STUDIO;
}

/* What the command line asks for replaces all that a scene says of the same thing. */
static void drop_overruled(const Command *command, Options *options)
{
    if (command_gives(command, "camera-index"))
        options->camera = camera_request_default();
    if (command_gives(command, "camera-view-angle") || command_gives(command, "camera-plane"))
        options->camera.intrinsics.given = false;
    if (command_gives(command, "background-color") || command->options.settings.no_background) {
        options->settings.background_top.given = false;
        options->settings.ground_shadow = false;
    }
}

/* A default gives way to any option that is given and overrides it. */
static bool fill_in_defaults(const Options *defaults, Options *options)
{
    bool is_settled[MAX_OPTIONS];
    memcpy(is_settled, options->given, sizeof is_settled);
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        if (option->overrides && options->given[option - OPTIONS])
            is_settled[option_find(option->overrides, strlen(option->overrides)) - OPTIONS] = true;
    for (size_t i = 0; i < OPTION_COUNT; i++) {
        options->given[i] |= defaults->given[i] && !is_settled[i];
        if (defaults->given[i] && !is_settled[i] && !copy_option(&OPTIONS[i], defaults, options))
            return false;
    }
    return true;
}

bool command_options_over(const Command *command, bool has_scene, Options *options, Error *error)
{
    if (!has_scene)
        options_set_defaults(options);
    drop_overruled(command, options);
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (!command->options.given[option - OPTIONS])
            continue;
        options->given[option - OPTIONS] = true;
        if (!copy_option(option, &command->options, options))
            return FAIL_MEMORY(error);
        /* The command line holds the other option's default, unless it gives that one too. */
        if (option->overrides)
            copy_option(option_find(option->overrides, strlen(option->overrides)), &command->options,
                        options);
    }
    if (!fill_in_defaults(&command->defaults, options))
        return FAIL_MEMORY(error);
    if (options->look == LOOK_AUTOMATIC)
        options->look = look_for(command, has_scene);
    return true;
}

bool command_options_for(const Command *command, const char *input, const char *own_scene, Options *options,
                         Error *error)
{
    options_set_defaults(options);
    bool is_scene = is_scene_file(input);
    bool confine = command->options.confine;
    if ((own_scene && !scene_text_read(input, own_scene, confine, options, error)) ||
        (command->style.text[0] && !scene_file_read(command->style.text, confine, options, error)) ||
        (is_scene && !scene_file_read(input, confine, options, error)) ||
        !command_options_over(command, is_scene || own_scene || command->style.text[0], options, error))
        return false;
    if (!is_scene || command_gives(command, "model"))
        names_free(&options->more_models);
    if (!is_scene)
        options->model = (NamedFile){path_format("%s", input), *FROM_USER};
    return options_check(options, error) || FAIL(error, "%s: %s", input, error->text);
}
