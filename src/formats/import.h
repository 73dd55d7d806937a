/* The formats that assimp reads. It runs in a helper program, trifill-import, so that it costs nothing at
 * start-up, and so that a file which makes it abort or hang ends in a message. */
#pragma once

#include "formats/reader.h"
#include "formats/sniff.h"

bool import_read(Reader *reader, Format format);
