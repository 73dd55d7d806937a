/* Stanford PLY, as text or binary. */
#pragma once

#include "formats/common/reader.h"

bool ply_read(Reader *reader);
