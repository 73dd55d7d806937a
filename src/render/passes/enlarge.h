/* Bilinear enlarging, of a frame in motion that was drawn with fewer pixels. */
#pragma once

#include "base/pool.h"
#include "image/image.h"

/* enlarge.c is compiled once for each instruction set. */
typedef void EnlargeFunction(const Image *large, const Image *small, Pool *pool);
EnlargeFunction enlarge_portable, enlarge_avx2, enlarge_avx512;
