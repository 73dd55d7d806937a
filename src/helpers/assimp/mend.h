/* Faults that assimp would misread, or would report in words that help nobody. */
#pragma once

#include "helpers/send.h"

/* Refuses what cannot be mended, and warns of what assimp leaves out. The source may be replaced by a copy.
 */
bool mend_for_assimp(Source *source, const char *ending, Wire *wire, Error *error);
