/* OBJ's material libraries. */
#pragma once

#include "formats/reader.h"

/* Adds a material to the palette for each of the `used` names, in their order, from the `libraries` that the
 * `mtllib` lines name. What cannot be found costs a warning, and looks like the default. */
bool mtl_load(Reader *reader, const Names *libraries, const Names *used);
