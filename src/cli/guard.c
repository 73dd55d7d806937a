#include "cli/guard.h"

#include "cli/array_out.h"
#include "options/scene_file.h"

static void protect(Names *set, const char *path)
{
    Path identity = path_identity(path);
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

static void survey_model(Guard *guard, const char *model, const Scope *scope, const Document *known,
                         Pool *pool)
{
    protect(&guard->named, model);
    if (!scope_holds(scope, model) || strcmp(model, known->options.model.path.text) == 0)
        return;
    Names files = {0};
    model_list_files(model, scope, guard->command->options.confine, pool, &files);
    protect_all(guard, &files);
    names_free(&files);
}

/* What a scene names counts even where the command line overrides it, or a line of it is wrong. */
static void survey_input(Guard *guard, const char *input, const Document *known, Pool *pool)
{
    protect(&guard->inputs, input);
    if (!path_is_file(input) || !is_scene_file(input)) {
        survey_model(guard, input, FROM_USER, known, pool);
        return;
    }
    Scope scope = scope_of_input(input, guard->command->options.confine);
    Names models = {0};
    Names pictures = {0};
    scene_file_list(input, &models, &pictures);
    protect_all(guard, &pictures);
    for (size_t i = 0; i < names_count(&models); i++)
        survey_model(guard, names_get(&models, i), &scope, known, pool);
    names_free(&models);
    names_free(&pictures);
}

static void survey(Guard *guard, const Document *known, Pool *pool)
{
    const Command *command = guard->command;
    for (size_t i = 0; i < names_count(&command->inputs); i++)
        survey_input(guard, names_get(&command->inputs, i), known, pool);
    for (size_t i = 0; i < names_count(&command->companions); i++)
        protect(&guard->inputs, names_get(&command->companions, i));
    survey_input(guard, command->style.text, known, pool);
    survey_model(guard, command->options.model.path.text, FROM_USER, known, pool);
    protect(&guard->named, command->options.reference.text);
    protect(&guard->named, "/dev/stdin");
    guard->has_surveyed = true;
}

bool guard_allows(Guard *guard, const Document *document, const char *path, bool carries_scene, Pool *pool,
                  Error *error)
{
    Path identity = path_identity(path);
    if (!identity.text[0] || strcmp(path, "-") == 0)
        return true;
    char real[PATH_MAX];
    const char *behind_links = realpath(path, real) ? real : path;
    if (path_has_ending(behind_links, MODEL_ENDINGS " mat npz mtl trifill") ||
        (file_is_model_or_material(path) && !array_could_be_ours(path)))
        return FAIL(error, "%s: will not write over a model, material or scene file", path);
    if (!guard->has_surveyed)
        survey(guard, document, pool);
    if (names_find(&guard->named, identity.text) != NO_INDEX)
        return FAIL(error, "%s: will not write over a file that an input names", path);
    /* A picture may be drawn anew from the scene in it, since the new one carries that scene too. */
    return names_find(&guard->inputs, identity.text) == NO_INDEX ||
           (carries_scene && path_is_same_file(path, document->input.text)) ||
           FAIL(error, "%s: will not write over an input", path);
}

void guard_free(Guard *guard)
{
    names_free(&guard->inputs);
    names_free(&guard->named);
}
