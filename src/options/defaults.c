#include "options/defaults.h"

#include "formats/common/text.h"
#include "options/scene_file.h"

static Path defaults_file(void)
{
    const char *folder = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    return folder && *folder == '/' ? path_format("%s/trifill/defaults.trifill", folder)
                                    : path_format("%s/.config/trifill/defaults.trifill", home ? home : "");
}

/* A line that fails may leave half a value behind, so it is tried on other options first. */
static bool read_default(const char *at, const char *path, Options *defaults, Error *error)
{
    Options trial;
    options_set_defaults(&trial);
    bool ok = scene_line_read(at, path, &trial, error) &&
              (!trial.model.path.text[0] || FAIL(error, "model: cannot be a default"));
    options_free(&trial);
    return ok && scene_line_read(at, path, defaults, error);
}

void defaults_read(Command *command, Warnings *warnings)
{
    Path path = defaults_file();
    Bytes text = {0};
    Error error;
    bool is_there = path_is_file(path.text);
    bool ok = is_there && scene_file_text(path.text, &text, &error);
    if (is_there && !ok)
        warnings_add(warnings, "%s", error.text);
    size_t line = 1;
    for (const char *at = ok ? text.items : ""; *at; at = skip_line(at), line++)
        if (!ends_line(*(at = skip_blanks(at))) && !read_default(at, path.text, &command->defaults, &error))
            warnings_add(warnings, "%s:%zu: %s", path.text, line, error.text);
    free(text.items);
    /* These are needed before any model is open. */
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++)
        if ((!option_describes_scene(option) || option->kind == VALUE_RESOLUTION) &&
            command->defaults.given[option - OPTIONS] && !command_gives(command, option->name))
            memcpy((char *)&command->options + option->offset, (char *)&command->defaults + option->offset,
                   option->size);
}
