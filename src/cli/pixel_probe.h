#pragma once

#include "document/document.h"

/* Prints --probe's line, for a picture of this size. */
bool probe_print(Renderer *renderer, const Document *document, int width, int height, Error *error);
