#include "document/models.h"

#include "scene/paint.h"

#include <sys/stat.h>

typedef struct Job {
    Model *models;
    size_t count;
    const Options *options;
    Pool *pool;
    Progress progress;
    void (*step)(const struct Job *job, Model *model, Pool *pool, Progress progress);
} Job;

/* Among many, a small file is one task. Any other gets all workers. */
static bool is_one_task(const Job *job, const Model *model)
{
    enum { LARGE_FILE = 4 << 20 };
    struct stat status;
    return job->count > 2 && path_has_ending(model->file.path.text, "stl obj ply off") &&
           stat(model->file.path.text, &status) == 0 && status.st_size < LARGE_FILE;
}

typedef struct Tasks {
    const Job *job;
    Indices small;
} Tasks;

static void run_tasks(void *context, size_t first, size_t end, UNUSED int worker)
{
    const Tasks *tasks = context;
    for (size_t i = first; i < end; i++)
        tasks->job->step(tasks->job, &tasks->job->models[tasks->small.items[i]], NULL, (Progress){0});
}

static void for_each_model(const Job *job)
{
    Tasks tasks = {job};
    for (uint32_t i = 0; i < job->count; i++)
        if (!is_one_task(job, &job->models[i]) || !ARRAY_PUSH(tasks.small, i))
            job->step(job, &job->models[i], job->pool, progress_part(job->progress, (int)i, (int)job->count));
    pool_run(job->pool, tasks.small.count, 1, run_tasks, &tasks);
    free(tasks.small.items);
}

static void read_one(const Job *job, Model *model, Pool *pool, Progress progress)
{
    const Options *options = job->options;
    const char *field = options->color_by.text;
    Loading loading = {pool,
                       progress,
                       &model->warnings,
                       &model->files,
                       &model->error,
                       model->file.scope,
                       options->confine,
                       options->settings.legacy,
                       options->variant.text[0] ? options->variant.text : NULL,
                       *field && coordinate_named(field) < 0 ? field : NULL};
    model->has_failed =
        !model_read(model->file.path.text, &loading, &model->asset, &model->format, &model->staging);
}

void models_read(Model *models, size_t count, const Options *options, Pool *pool, Progress progress)
{
    for_each_model(&(Job){models, count, options, pool, progress, read_one});
}

static void build_one(const Job *job, Model *model, Pool *pool, UNUSED Progress progress)
{
    if (model->has_failed)
        return;
    for (size_t i = 0; i < model->asset.meshes.count; i++) {
        Mesh *mesh = &model->asset.meshes.items[i];
        if (job->options->compute_normals)
            ARRAY_FREE(mesh->normals);
        model->has_uvs |= mesh->uvs.count > 0;
        model->has_normals |= mesh->normals.count > 0 && mesh_triangle_count(mesh) > 0;
    }
    if (job->options->crease_angle >= 0 && model->has_normals)
        warnings_add(
            &model->warnings,
            "%s: has normals of its own, which --crease-angle leaves alone; --compute-normals ignores them",
            model->file.path.text);
    model->has_failed = !(asset_build(&model->asset, job->options->crease_angle, pool) ||
                          FAIL_MEMORY_IN(&model->error, model->file.path.text));
}

void models_build(Model *models, size_t count, const Options *options, Pool *pool)
{
    for_each_model(&(Job){models, count, options, pool, .step = build_one});
}

void model_add_kind(const Model *model, ModelKind *kind)
{
    Format format = model->format;
    kind->up = kind->up == AXIS_AUTOMATIC ? model->staging.up : kind->up;
    kind->is_physical |=
        format == FORMAT_GLTF || format == FORMAT_GLB || palette_is_physical(&model->asset.palette);
    kind->is_cad |= format == FORMAT_STEP || format == FORMAT_IGES;
}

void model_free(Model *model)
{
    asset_free(&model->asset);
    free(model->staging.scene.items);
    warnings_free(&model->warnings);
    names_free(&model->files);
}
