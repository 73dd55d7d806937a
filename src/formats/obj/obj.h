/* Wavefront OBJ. */
#pragma once

#include "formats/reader.h"

bool obj_read(Reader *reader);
