/* Reading a picture of the surroundings: a Radiance .hdr, or any ordinary image, which is taken as sRGB. */
#pragma once

#include "base/error.h"
#include "image/environment.h"

/* The caller frees the texels, even if false. */
bool panorama_read(const char *path, Panorama *panorama, Error *error);
/* Likewise from a file's bytes, which a zero byte follows. */
bool panorama_decode(const Bytes *file, const char *name, Panorama *panorama, Error *error);
