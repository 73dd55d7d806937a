/* Encoding a picture as a PNG. */
#pragma once

#include "image/image.h"

#include <stdio.h>

/* The keyword of the PNG text chunk that holds the scene. */
#define SCENE_KEYWORD "trifill"

/* `scene_text` may be NULL. */
bool image_write_png(FILE *stream, const Image *image, bool transparent, const char *scene_text);
