#pragma once

#include "compose/composer.h"
#include "document/document.h"

/* Times the frames of one turn in `image`, and prints --benchmark's line. False when memory runs out. */
bool benchmark_run(Composer *composer, const Document *document, const Image *image, Progress progress);
