/* Writing pictures, whole or not at all. */
#pragma once

#include "base/files/output.h"
#include "base/pool.h"
#include "image/image.h"

/* JPEG if the path ends so, with white behind whatever is transparent; else PNG, which carries `scene_text`
 * unless that is NULL. "-" is standard output. */
bool image_write(const char *path, Existing existing, const Image *image, bool transparent,
                 const char *scene_text, Pool *pool, Error *error);
