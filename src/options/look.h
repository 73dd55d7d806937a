/* What is left to the look and to the model, once all that the user says is known. */
#pragma once

#include "options/table.h"

/* What a model has to say about how it is shown. */
typedef struct ModelKind {
    Axis up;
    bool is_physical, is_cad;
} ModelKind;

void options_settle(Options *options, ModelKind kind);
