/* Depth and normals as NumPy's arrays. */
#pragma once

#include "base/error.h"
#include "render/renderer.h"

/* Writes what the shot's `show` asks for, as float32 rows from the top, with NaN where there is nothing. */
bool array_write(const char *path, Renderer *renderer, const Shot *shot, int width, int height, Error *error);

/* Whether the file has a header that array_write() writes, and a shape that no model has. */
bool array_could_be_ours(const char *path);
