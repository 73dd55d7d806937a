/* Saving the view as a picture. */
#pragma once

#include "app/tools/ruler.h"

/* Writes the view, without overlays, to the first free {model}_{n}.png in the current folder. `image` is
 * working memory. */
void screenshot_save(Stage *stage, const Ruler *ruler, Image *image);
