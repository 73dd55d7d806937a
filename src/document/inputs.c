#include "document/inputs.h"

#include "base/report.h"
#include "config.h"
#include "formats/common/text.h"
#include "formats/sniff.h"
#include "options/scene_file.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>

Path bundled_model(void)
{
    return path_beside_program("assets/knot.obj", INSTALLED_ASSETS "/knot.obj");
}

/* Letter case aside, and part2 before part10. */
static int compare_names(const struct dirent **first, const struct dirent **second)
{
    const char *a = (*first)->d_name;
    const char *b = (*second)->d_name;
    for (; *a && *b; a++, b++) {
        size_t a_digits = strspn(a, "0123456789");
        size_t b_digits = strspn(b, "0123456789");
        if (a_digits > 0 && b_digits > 0 && a_digits != b_digits)
            return a_digits < b_digits ? -1 : 1;
        int order = tolower((unsigned char)*a) - tolower((unsigned char)*b);
        if (order != 0)
            return order;
    }
    return strcmp((*first)->d_name, (*second)->d_name);
}

/* 0 for a file that release 1.0 listed in a folder, 1 for 1.1, and so on. */
static uint32_t generation_of(const char *name)
{
    static const char *const endings[] = {ENDINGS_OF_1_0, ENDINGS_OF_1_1, ENDINGS_OF_1_2};
    for (uint32_t i = 0; i < COUNT_OF(endings); i++)
        if (path_has_ending(name, endings[i]))
            return i;
    return NO_INDEX;
}

/* A scan or a STEP file often lies beside the mesh that was made of it, and the two would get one picture's
 * name. So a file gives way to one of its name whose kind an earlier release listed; or, in the newest kinds,
 * to the first. */
static bool gives_way(const char *name, Names *taken)
{
    uint32_t generation = generation_of(name);
    Path stem = path_stem(name);
    for (uint32_t i = 0; i < generation; i++) {
        Path key = path_format("%u %s", i, stem.text);
        if (names_find(taken, key.text) != NO_INDEX)
            return true;
    }
    Path key = path_format("listed %s", stem.text);
    size_t fresh = names_count(taken);
    return path_has_ending(name, ENDINGS_OF_1_2) && names_add(taken, key.text) < fresh;
}

bool list_folder(const char *folder, const char *endings, Names *files, Error *error)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, NULL, compare_names);
    if (count < 0)
        return FAIL(error, "%s: %s", folder, strerror(errno));
    bool ok = true;
    for (int i = 0; i < count; i++) {
        Path path = path_join(folder, entries[i]->d_name);
        if (ok && entries[i]->d_name[0] != '.' &&
            (endings ? path_has_ending(path.text, endings) && path_is_file(path.text)
                     : path_is_folder(path.text)))
            ok = names_append(files, path.text) || FAIL_MEMORY(error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

static bool only_sets_style(const char *path)
{
    Options options;
    Error error;
    options_set_defaults(&options);
    bool is_style = path_is_file(path) && is_scene_file(path) &&
                    scene_file_read(path, false, &options, &error) && !options.model.path.text[0];
    options_free(&options);
    return is_style;
}

static bool add_folder(Command *command, const char *folder, Names *files, Error *error)
{
    Names listed = {0};
    bool ok = list_folder(folder, MODEL_ENDINGS, &listed, error);
    Names taken = {0};
    for (size_t i = 0; i < names_count(&listed); i++) {
        Path stem = path_stem(names_get(&listed, i));
        Path key = path_format("%u %s", generation_of(names_get(&listed, i)), stem.text);
        names_add(&taken, key.text);
    }
    size_t before = names_count(files);
    Scope scope = {command->options.confine ? CONFINED : NAMED_IN_FILE, path_format("%s", folder)};
    for (size_t i = 0; ok && i < names_count(&listed); i++) {
        const char *file = names_get(&listed, i);
        if (gives_way(file, &taken))
            continue;
        if (!scope_holds(&scope, file))
            report("warning: %s: is a link out of its folder, which --confine does not follow", file);
        else
            ok = (names_append(files, file) &&
                  (generation_of(file) == 0 || names_add(&command->optional, file) != NO_INDEX)) ||
                 FAIL_MEMORY(error);
    }
    names_free(&listed);
    names_free(&taken);
    return ok && (names_count(files) > before ||
                  FAIL(error, "%s: the folder has no models (" MODEL_ENDINGS ")", folder));
}

static bool add_input(Command *command, const char *input, Names *files, Error *error)
{
    if (path_is_folder(input))
        return add_folder(command, input, files, error);
    if (!command->style.text[0] && only_sets_style(input)) {
        command->style = path_format("%s", input);
        return true;
    }
    return names_append(files, input) || FAIL_MEMORY(error);
}

static bool join_inputs(Command *command)
{
    Names all = command->inputs;
    command->inputs = (Names){0};
    bool ok = true;
    for (size_t i = 0; ok && i < names_count(&all); i++)
        ok = names_append(i == 0 ? &command->inputs : &command->companions, names_get(&all, i));
    names_free(&all);
    return ok;
}

bool inputs_expand(Command *command, Error *error)
{
    Names given = command->inputs;
    command->inputs = (Names){0};
    bool ok = true;
    for (size_t i = 0; ok && i < names_count(&given); i++)
        ok = add_input(command, names_get(&given, i), &command->inputs, error);
    names_free(&given);
    ok = ok && (!command->options.together || join_inputs(command) || FAIL_MEMORY(error));
    if (!ok || names_count(&command->inputs) > 0)
        return ok;
    Path model = command->options.model.path.text[0] ? command->options.model.path : bundled_model();
    return names_add(&command->inputs, model.text) != NO_INDEX || FAIL_MEMORY(error);
}
