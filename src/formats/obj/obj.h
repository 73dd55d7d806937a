/* Wavefront OBJ. */
#pragma once

#include "formats/common/reader.h"

bool obj_read(Reader *reader);
