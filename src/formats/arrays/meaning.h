/* Telling a mesh, a camera and lights from the names of arrays. */
#pragma once

#include "formats/arrays/table.h"

/* `first` is what the file counts indices and pixels from. */
bool table_to_model(Reader *reader, const ArrayTable *table, int first);
