/* Faults that assimp would misread, or would report in words that help nobody. */
#pragma once

#include "base/files/source.h"

/* Refuses what cannot be mended. The source may be replaced by a copy. */
bool mend_for_assimp(Source *source, const char *ending, Error *error);
