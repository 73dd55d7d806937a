/* Encoding a picture as a PNG. */
#pragma once

#include "base/pool.h"
#include "image/image.h"

/* The keyword of the PNG text chunk that holds the scene. */
#define SCENE_KEYWORD "trifill"

/* `scene_text` may be NULL. The bytes do not depend on the number of workers. */
bool image_write_png(FILE *stream, const Image *image, bool transparent, const char *scene_text, Pool *pool);
