/* Making models, and describing them. */
#include "api/arrays.h"
#include "api/context.h"
#include "document/info.h"

TrifillModel *model_share(TrifillModel *model)
{
    model->owners++;
    return model;
}

void trifill_model_free(TrifillModel *model)
{
    if (!model || --model->owners > 0)
        return;
    model_free(&model->model);
    free(model);
}

/* From the file, if `arrays` is NULL. */
static bool make_model(TrifillContext *context, const char *path, const TrifillArrays *arrays,
                       TrifillModel **made)
{
    TrifillModel *own = context_start_workers(context) ? memory_new(1, sizeof *own) : NULL;
    if (!own)
        return FAIL_MEMORY(&context->error);
    const Options *options = &context->command.options;
    Model *model = &model_share(own)->model;
    model->file = (NamedFile){path_format("%s", path), *FROM_USER};
    if (arrays)
        model_from_arrays(model, arrays, context->composer.pool);
    else
        models_read(model, 1, options, context->composer.pool, (Progress){0});
    models_build(model, 1, options, context->composer.pool);
    context_warn(context, &model->warnings);
    if (model->has_failed) {
        context->error = model->error;
        trifill_model_free(own);
        return false;
    }
    *made = own;
    return true;
}

TrifillStatus trifill_model_load(TrifillContext *context, const char *path, TrifillModel **model)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    if (!path || !model)
        return call_end(context, FAIL(&context->error, "%s: is NULL", path ? "model" : "path"),
                        TRIFILL_WRONG_ARGUMENT);
    *model = NULL;
    return call_end(context, make_model(context, path, NULL, model), TRIFILL_BAD_FILE);
}

TrifillStatus trifill_model_from_arrays(TrifillContext *context, const TrifillArrays *arrays,
                                        TrifillModel **model)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    if (!model)
        return call_end(context, FAIL(&context->error, "model: is NULL"), TRIFILL_WRONG_ARGUMENT);
    *model = NULL;
    TrifillArrays own;
    bool ok = take_struct(&own, sizeof own, arrays, "arrays", &context->error) &&
              arrays_check(&own, &context->error) && make_model(context, "", &own, model);
    return call_end(context, ok, TRIFILL_WRONG_ARGUMENT);
}

static bool describe(TrifillContext *context, TrifillModel *model, bool lists_parts, const char **json)
{
    if (!model || !json)
        return FAIL(&context->error, "%s: is NULL", model ? "json" : "model");
    Document *document = NULL;
    bool ok = context_start_workers(context) &&
              context_assemble(context, &(Placed){model, false, IDENTITY}, 1, &document);
    free(context->json);
    context->json = NULL;
    size_t size;
    FILE *stream = ok ? open_memstream(&context->json, &size) : NULL;
    bool is_written =
        stream && warnings_take(&document->warnings, &model->model.warnings) &&
        (lists_parts ? parts_print(stream, document) : info_print(stream, document, context->composer.pool));
    if (stream)
        is_written &= fclose(stream) == 0;
    document_destroy(document);
    *json = context->json;
    return ok && (is_written || FAIL_MEMORY(&context->error));
}

TrifillStatus trifill_model_info(TrifillContext *context, TrifillModel *model, const char **json)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    return call_end(context, describe(context, model, false, json), TRIFILL_WRONG_ARGUMENT);
}

TrifillStatus trifill_model_parts(TrifillContext *context, TrifillModel *model, const char **json)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    return call_end(context, describe(context, model, true, json), TRIFILL_WRONG_ARGUMENT);
}
