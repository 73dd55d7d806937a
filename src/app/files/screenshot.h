/* Saving the view as a picture. */
#pragma once

#include "app/stage.h"

/* Writes the view, without overlays, to the first free {model}_{n}.png in the current folder. `image` is
 * working memory. */
void screenshot_save(Stage *stage, Image *image);
