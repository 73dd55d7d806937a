/* Reading an environment map: a Radiance .hdr, or any ordinary image, which is taken as sRGB. */
#pragma once

#include "base/files/scope.h"
#include "image/environment.h"

/* The caller frees the texels, even if false. */
bool panorama_read(const char *path, const Scope *scope, Panorama *panorama, Error *error);
