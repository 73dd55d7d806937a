#include "cli/guard.h"

#include "options/scene_file.h"

#include <string.h>
#include <sys/stat.h>

/* Empty for what is no regular file. */
static Path identity_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return (Path){""};
    return path_format("%jx:%jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

static void protect(Names *set, const char *path)
{
    Path identity = identity_of(path);
    names_add(set, identity.text);
}

static void protect_all(Guard *guard, const Names *files)
{
    for (size_t i = 0; i < names_count(files); i++)
        protect(&guard->named, names_get(files, i));
}

void guard_note(Guard *guard, const Document *document)
{
    protect_all(guard, &document->files);
}

static void survey_model(Guard *guard, const char *model, const Document *known, Pool *pool)
{
    if (!path_is_file(model) || strcmp(model, known->options.model.text) == 0)
        return;
    Names files = {0};
    model_list_files(model, pool, &files);
    protect(&guard->named, model);
    protect_all(guard, &files);
    names_free(&files);
}

/* What a scene names counts even where the command line overrides it, or a later line is wrong. */
static void survey_input(Guard *guard, const char *input, const Document *known, Pool *pool)
{
    protect(&guard->inputs, input);
    if (!path_is_file(input) || !is_scene_file(input)) {
        survey_model(guard, input, known, pool);
        return;
    }
    Options options;
    Error ignored;
    options_set_defaults(&options);
    scene_file_read(input, &options, &ignored);
    protect(&guard->named, options.texture.text);
    protect(&guard->named, options.hdri_file.text);
    survey_model(guard, options.model.text, known, pool);
    options_free(&options);
}

static void survey(Guard *guard, const Document *known, Pool *pool)
{
    const Command *command = guard->command;
    for (size_t i = 0; i < names_count(&command->inputs); i++)
        survey_input(guard, names_get(&command->inputs, i), known, pool);
    survey_input(guard, command->style.text, known, pool);
    survey_model(guard, command->options.model.text, known, pool);
    protect(&guard->named, command->options.reference.text);
    guard->has_surveyed = true;
}

bool guard_allows(Guard *guard, const Document *document, const char *path, Pool *pool, Error *error)
{
    Path identity = identity_of(path);
    if (!identity.text[0] || strcmp(path, "-") == 0)
        return true;
    char real[PATH_MAX];
    const char *behind_links = realpath(path, real) ? real : path;
    if (path_has_ending(behind_links, MODEL_ENDINGS " mat npz mtl trifill") ||
        file_is_model_or_material(path))
        return FAIL(error, "%s: will not write over a model, material or scene file", path);

    if (!guard->has_surveyed)
        survey(guard, document, pool);
    if (names_find(&guard->named, identity.text) != NO_INDEX)
        return FAIL(error, "%s: will not write over a file that an input names", path);
    /* A picture may be drawn anew from the scene in it. */
    return names_find(&guard->inputs, identity.text) == NO_INDEX ||
           path_is_same_file(path, document->input.text) ||
           FAIL(error, "%s: will not write over another input", path);
}

void guard_free(Guard *guard)
{
    names_free(&guard->inputs);
    names_free(&guard->named);
}
