#pragma once

#include "compose/composer.h"
#include "document/document.h"

/* Times the frames of one turn in `image`, over which a chosen animation plays once, and prints --benchmark's
 * line. The image keeps the last frame, which shows `last`. False when memory runs out. */
bool benchmark_run(Composer *composer, Document *document, const Image *image, Progress progress, Shot *last);
