/* Reading the models of a document, on all cores. */
#pragma once

#include "formats/model.h"
#include "options/look.h"

/* Starts zeroed but for its file. */
typedef struct Model {
    NamedFile file;
    Format format;
    Asset asset;
    Staging staging;
    bool has_uvs, has_normals;
    Warnings warnings;
    Names files;     /* all that it names */
    bool has_failed; /* for this reason: */
    Error error;
} Model;

/* Each is then either tidy meshes, or failed. */
void models_read(Model *models, size_t count, const Options *options, Pool *pool, Progress progress);

/* Makes those that have not failed ready to draw, or else fails them. */
void models_build(Model *models, size_t count, const Options *options, Pool *pool);

/* Adds what this one is to what the earlier ones are. `kind` starts with an automatic up axis. */
void model_add_kind(const Model *model, ModelKind *kind);

void model_free(Model *model);
