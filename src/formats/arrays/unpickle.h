/* Finding the arrays in a pickle, by the shape that NumPy gives them there. */
#pragma once

#include "formats/arrays/table.h"

/* Adds those of its dictionaries under their keys; one that stands alone gets `name`. They may point into
 * `bytes`. */
bool unpickle_arrays(const char *bytes, size_t size, const char *name, Budget *budget, ArrayTable *table,
                     Error *error);
