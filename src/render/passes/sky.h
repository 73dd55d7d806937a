/* The skybox: the environment, drawn behind the model. */
#pragma once

#include "render/frame.h"
#include "render/simd.h"

/* sky.c is compiled once for each instruction set. */
typedef void SkyFunction(const Frame *frame, const Image *image, Pool *pool);
SkyFunction sky_draw_portable, sky_draw_avx2, sky_draw_avx512;

/* Fills the image with the frame's environment, or with its uniform light if it has none. */
static inline void sky_draw(const Frame *frame, const Image *image, Simd simd, Pool *pool)
{
    SIMD_CHOOSE(simd, sky_draw)(frame, image, pool);
}
