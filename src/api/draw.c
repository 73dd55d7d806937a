/* A context's list of models, and drawing it. */
#include "api/context.h"
#include "api/pixels.h"
#include "document/assemble.h"
#include "options/print.h"

void placed_clear(PlacedList *list)
{
    while (list->count > 0)
        trifill_model_free(list->items[--list->count].model);
}

void assembled_free(Assembled *assembled)
{
    document_destroy(assembled->document);
    placed_clear(&assembled->models);
    free(assembled->models.items);
    free(assembled->key.items);
    free(assembled->next_key.items);
}

void trifill_scene_clear(TrifillContext *context)
{
    if (context)
        placed_clear(&context->models);
}

static bool place(Placed *placed, const double *matrix, Error *error)
{
    if (matrix && !check_numbers(matrix, 16, "matrix", error))
        return false;
    if (matrix && fabs(matrix[12]) + fabs(matrix[13]) + fabs(matrix[14]) + fabs(matrix[15] - 1) > 1e-6)
        return FAIL(error, "matrix: its last row must be 0, 0, 0, 1; one for row vectors needs transposing");
    *placed = (Placed){placed->model, matrix != NULL, IDENTITY};
    for (int i = 0; matrix && i < 9; i++)
        placed->matrix.linear.raw[i % 3][i / 3] = (float)matrix[i / 3 * 4 + i % 3];
    if (matrix)
        placed->matrix.shift = (Double3){matrix[3], matrix[7], matrix[11]};
    return true;
}

TrifillStatus trifill_scene_add(TrifillContext *context, TrifillModel *model, const double matrix[16])
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    Error *error = &context->error;
    Placed placed = {model};
    bool ok = (model || FAIL(error, "model: is NULL")) && place(&placed, matrix, error) &&
              (ARRAY_PUSH(context->models, placed) || FAIL_MEMORY(error));
    if (ok)
        model_share(model);
    return call_end(context, ok, TRIFILL_WRONG_ARGUMENT);
}

TrifillStatus trifill_scene_move(TrifillContext *context, size_t index, const double matrix[16])
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    bool ok = index < context->models.count
                  ? place(&context->models.items[index], matrix, &context->error)
                  : FAIL(&context->error, "index: is %zu, but the scene has %zu models", index,
                         context->models.count);
    return call_end(context, ok, TRIFILL_WRONG_ARGUMENT);
}

bool context_assemble(TrifillContext *context, const Placed *models, size_t count, Document **assembled)
{
    Error *error = &context->error;
    const char *name = models->model->model.file.path.text;
    Document *document = *assembled = document_create(name, NULL);
    if (!document)
        return FAIL_MEMORY(error);
    document->is_misused = !command_options_over(&context->command, false, &document->options, error);
    if (document->is_misused)
        return false;
    document->options.model = models->model->model.file;
    ModelKind kind = {AXIS_AUTOMATIC};
    for (const Placed *placed = models; placed < models + count; placed++) {
        const Model *model = &placed->model->model;
        model_add_kind(model, &kind);
        if (!document_add(document, model,
                          count > 1 || placed->has_matrix ? path_name(model->file.path.text) : NULL,
                          placed->matrix))
            return FAIL_MEMORY(error);
    }
    options_settle(&document->options, kind);
    return document_assemble(document, context->composer.pool, error);
}

/* All that the options say, but for what is taken anew for each frame. */
static bool write_key(const Options *options, Bytes *key)
{
    key->count = 0;
    for (const Option *option = OPTIONS; option < OPTIONS + OPTION_COUNT; option++) {
        if (!options->given[option - OPTIONS] || option->kind == VALUE_RESOLUTION ||
            (option->group == GROUP_CAMERA && option->kind != VALUE_SWITCH && option->kind != VALUE_COUNT))
            continue;
        Path value;
        if (!ARRAY_APPEND(*key, option->name, strlen(option->name) + 1))
            return false;
        for (int i = 0; option_print(option, options, i, &value); i++)
            if (!ARRAY_APPEND(*key, value.text, strlen(value.text) + 1))
                return false;
    }
    return true;
}

static bool can_keep(const Assembled *assembled, const PlacedList *models)
{
    bool same = assembled->document && assembled->models.count == models->count &&
                assembled->key.count == assembled->next_key.count &&
                (assembled->key.count == 0 ||
                 memcmp(assembled->key.items, assembled->next_key.items, assembled->key.count) == 0);
    for (size_t i = 0; same && i < models->count; i++)
        same = assembled->models.items[i].model == models->items[i].model &&
               document_can_move(assembled->document, i, &models->items[i].matrix);
    return same;
}

static bool assemble_anew(TrifillContext *context, TrifillStatus *if_failed)
{
    Assembled *assembled = &context->assembled;
    document_destroy(assembled->document);
    assembled->document = NULL;
    placed_clear(&assembled->models);
    assembled->key.count = 0;
    if (!ARRAY_APPEND(assembled->key, assembled->next_key.items, assembled->next_key.count) ||
        !ARRAY_APPEND(assembled->models, context->models.items, context->models.count))
        return FAIL_MEMORY(&context->error);
    for (size_t i = 0; i < assembled->models.count; i++)
        model_share(assembled->models.items[i].model);
    Document *document;
    if (context_assemble(context, context->models.items, context->models.count, &document))
        return (assembled->document = document) != NULL;
    *if_failed = document && document->is_misused ? TRIFILL_WRONG_ARGUMENT : TRIFILL_BAD_FILE;
    document_destroy(document);
    return false;
}

static bool bring_up_to_date(TrifillContext *context, TrifillStatus *if_failed)
{
    Assembled *assembled = &context->assembled;
    if (!write_key(&context->command.options, &assembled->next_key))
        return FAIL_MEMORY(&context->error);
    if (!can_keep(assembled, &context->models))
        return assemble_anew(context, if_failed);
    bool has_moved = false;
    for (size_t i = 0; i < context->models.count; i++)
        has_moved |= document_move(assembled->document, i, &context->models.items[i].matrix);
    if (!has_moved || document_settle_moves(assembled->document, context->composer.pool))
        return true;
    assembled->key.count = 0;
    placed_clear(&assembled->models);
    return FAIL_MEMORY(&context->error);
}

/* The target is as far away as the model, since the near plane and the rig go by it. */
static CameraRequest calibrated_camera(const TrifillContext *context, const Scene *scene)
{
    CameraRequest request = camera_request_default();
    Double3 centre = placement_to_file(&scene->placement, box_centre(scene->bounds));
    double distance = MAX(double3_dot(double3_sub(centre, context->eye), context->forward),
                          0.2 * scene_radius(scene) / scene->placement.scale);
    request.position = optional_of(context->eye);
    request.focal_point = optional_of(double3_step(context->eye, context->forward, distance));
    request.view_up = optional_of(context->up);
    request.intrinsics.given = true;
    memcpy(request.intrinsics.value, context->intrinsics, sizeof context->intrinsics);
    return request;
}

static bool draw(TrifillContext *context, const TrifillPixels *pixels, TrifillStatus *if_failed)
{
    Error *error = &context->error;
    if (context->models.count == 0)
        return FAIL(error, "models: there is none to draw");
    if (!pixels_check(pixels, error) || !context_start_workers(context) ||
        !bring_up_to_date(context, if_failed))
        return false;
    Document *document = context->assembled.document;
    Options *options = &document->options;
    context_warn(context, &document->warnings);
    bool fills = options->camera.fills;
    options->camera =
        context->has_camera ? calibrated_camera(context, &document->scene) : context->command.options.camera;
    options->camera.fills = fills;
    options->resolution = (Resolution){pixels->width, pixels->height};
    if (!options_check(options, error) ||
        (options->confine && !document_check_workload(document, false, error)))
        return false;
    Shot shot = document_shot(document, pixels->width, pixels->height);
    View view = view_create(&shot.camera, shot.scene, pixels->width, pixels->height);
    if (pixels->color) {
        context->colored_version = shot.scene->version;
        context->colored_view = view;
    }
    bool follows_color =
        context->colored_version == shot.scene->version && view_equals(&view, &context->colored_view);
    if ((pixels->color && !pixels_draw_color(pixels, &context->composer, &shot, &context->image)) ||
        !pixels_draw_geometry(pixels, &context->composer, &shot, document, follows_color))
        return FAIL_MEMORY(error);
    return !renderer_refused_section(context->composer.renderer) ||
           FAIL(error, "section: " SECTION_OVER_LIMIT);
}

TrifillStatus trifill_draw(TrifillContext *context, const TrifillPixels *pixels)
{
    if (!context)
        return TRIFILL_WRONG_ARGUMENT;
    call_begin(context);
    TrifillPixels own;
    TrifillStatus if_failed = TRIFILL_WRONG_ARGUMENT;
    bool ok =
        take_struct(&own, sizeof own, pixels, "pixels", &context->error) && draw(context, &own, &if_failed);
    return call_end(context, ok, if_failed);
}
