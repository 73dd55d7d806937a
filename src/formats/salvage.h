/* Finding the files that a model names when the model itself cannot be read. */
#pragma once

#include "formats/common/reader.h"

/* Adds to the loading's files whatever in the reader's source looks like the name of a picture, a buffer or a
 * material library, and exists. It knows no format, so it works however the file is damaged. */
void salvage_file_names(Reader *reader);
