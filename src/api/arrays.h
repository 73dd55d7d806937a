/* A model from the caller's arrays. */
#pragma once

#include "api/trifill.h"
#include "document/models.h"

bool arrays_check(const TrifillArrays *arrays, Error *error);

/* Like models_read(), for arrays that have been checked. */
void model_from_arrays(Model *model, const TrifillArrays *arrays, Pool *pool);
