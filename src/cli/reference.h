/* --reference: comparing our picture with another. */
#pragma once

#include "formats/images/image_in.h"

/* With its colours multiplied by alpha, like ours. `image` starts zeroed. */
bool reference_read(const char *path, Image *image, Error *error);
/* Prints the line of JSON, and returns the mean difference. `sheet` is three pictures wide: ours is in the
 * first, and the others get the reference and the difference. What is transparent counts as white. */
double reference_compare(const Image *sheet, const Image *reference);
