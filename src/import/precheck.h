/* Faults that assimp would misread, or would report in words that help nobody. */
#pragma once

#include "base/source.h"

/* `format` is the usual ending. `hint` may get something to say should assimp fail all the same. */
bool precheck(const Source *source, const char *format, Error *hint, Error *error);
