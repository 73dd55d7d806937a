/* OBJ's material libraries. */
#pragma once

#include "formats/common/reader.h"

/* Adds a material to the palette for each of the `used` names, in their order, from the `libraries` that the
 * `mtllib` lines name, and with `in_model` from the model's own file. What cannot be found costs a warning,
 * and looks like the default. */
bool mtl_load(Reader *reader, const Names *libraries, bool in_model, const Names *used);
