/* Getting the scene back out of a PNG that image_write() made. */
#pragma once

#include "base/files/source.h"

bool is_png(const Source *source);

/* The text, with a zero byte after `count`. */
bool png_read_scene(const Source *source, Bytes *text, Error *error);
