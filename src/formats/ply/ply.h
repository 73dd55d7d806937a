/* Stanford PLY, as text or binary. */
#pragma once

#include "formats/reader.h"

bool ply_read(Reader *reader);
