/* What every model goes through once its reader is done. */
#pragma once

#include "formats/common/reader.h"

/* Tidies the meshes, and says what that cost. False if nothing is left, or too much would be drawn. */
bool reader_tidy(Reader *reader);
/* Settles the parts, and mends or reports what would look wrong. */
bool reader_finish(Reader *reader);
