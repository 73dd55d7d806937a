/* Opening a document: from its input to its options and models, and on to its scene. */
#include "document/assemble.h"
#include "document/inputs.h"

static bool is_only_shaded_physically(const Options *options)
{
    const Settings *settings = &options->settings;
    return options->output.text[0] && options->sheet == SHEET_NONE && !options->probe.given &&
           settings->shading == SHADING_PBR && !settings->unlit && settings->filter != FILTER_VERTEX;
}

static bool list_model(Document *document, const char *path, const Scope *scope)
{
    names_add(&document->files, path);
    return ARRAY_PUSH(document->models, (Model){{path_format("%s", path), *scope}});
}

static bool list_files(Document *document, const Command *command)
{
    Options *options = &document->options;
    if (!options->model.path.text[0])
        options->model.path = bundled_model();
    bool ok = list_model(document, options->model.path.text, &options->model.scope);
    for (size_t i = 0; ok && i < names_count(&options->more_models); i++)
        ok = list_model(document, names_get(&options->more_models, i), &options->model.scope);
    for (size_t i = 0; ok && i < names_count(&document->companions); i++)
        ok = list_model(document, names_get(&document->companions, i), FROM_USER) &&
             names_append(&options->more_models, names_get(&document->companions, i));
    options->together = document->models.count > 1;
    const char *others[] = {command->style.text, options->texture.path.text, options->hdri_file.path.text};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (*others[i])
            names_add(&document->files, others[i]);
    return ok;
}

/* A model may hold a scene of its own, which counts only if the model itself was opened, and alone. */
static bool take_own_scene(Document *document, const Command *command, Error *error)
{
    const Model *first = document->models.items;
    document->is_scene = strcmp(first->file.path.text, document->input.text) != 0;
    if (document->is_scene || document->models.count > 1 || first->has_failed ||
        first->staging.scene.count == 0)
        return true;
    document->is_scene = true;
    options_free(&document->options);
    return command_options_for(command, document->input.text, first->staging.scene.items, &document->options,
                               error);
}

/* One that has failed costs only itself, unless all have. */
static bool add_models(Document *document, const Command *command, Error *error)
{
    const Model *first = document->models.items;
    for (const Model *model = first; model < first + document->models.count; model++) {
        const char *path = model->file.path.text;
        if (!warnings_take(&document->warnings, &model->warnings) ||
            (!model->has_failed &&
             !document_add(document, model, document->options.together ? path_name(path) : NULL, IDENTITY)))
            return FAIL_MEMORY_IN(error, path);
    }
    if (document->members.count == 0)
        return document->is_scene ? FAIL(error, "%s: its model %s", document->input.text, first->error.text)
                                  : FAIL(error, "%s", first->error.text);
    for (const Model *model = first; model < first + document->models.count; model++) {
        if (model->has_failed)
            warnings_add(&document->warnings, "left out %s", model->error.text);
        document->lacks_a_model |=
            model->has_failed && names_find(&command->optional, model->file.path.text) == NO_INDEX;
    }
    return true;
}

bool document_open(Document *document, const Command *command, Pool *pool, Progress progress, Error *error)
{
    /* Roughly what is left of the wait once the files are read. */
    const double building_fraction = 0.3;
    Options *options = &document->options;
    if (!command_options_for(command, document->input.text, NULL, options, error) ||
        !(list_files(document, command) || FAIL_MEMORY(error)))
        return false;
    if (document->variant.text[0])
        options->variant = document->variant;
    Model *models = document->models.items;
    size_t count = document->models.count;
    progress.after += building_fraction * (1 - progress.before - progress.after);
    models_read(models, count, options, pool, progress);
    ModelKind kind = {AXIS_AUTOMATIC};
    for (const Model *model = models; model < models + count; model++) {
        for (size_t i = 0; i < names_count(&model->files); i++)
            names_add(&document->files, names_get(&model->files, i));
        if (!model->has_failed)
            model_add_kind(model, &kind);
    }
    if (!take_own_scene(document, command, error))
        return false;
    options_settle(options, kind);
    for (size_t i = 0; i < count && is_only_shaded_physically(options); i++)
        if (!models[i].has_failed)
            palette_convert_to_gamma2(&models[i].asset.palette, pool);
    if (!progress_report(progress, 1))
        return FAIL(error, "%s: was given up", document->input.text);
    models_build(models, count, options, pool);
    bool scene_chose_size =
        !command_gives(command, "resolution") ||
        (!command_gives(command, "samples") && options->settings.samples > settings_default().samples);
    return add_models(document, command, error) && document_assemble(document, pool, error) &&
           (document_check_workload(document, scene_chose_size, error) ||
            FAIL(error, "%s: %s", document->input.text, error->text));
}
