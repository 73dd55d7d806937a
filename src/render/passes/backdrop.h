/* A background that is more than one colour: a gradient from top to bottom, and the ground shadow on it. */
#pragma once

#include "render/passes/ground_shadow.h"

typedef struct Backdrop {
    const Frame *frame;
    const Image *image;
    Double3 top, bottom;
    double alpha;
    const GroundShadow *shadow; /* or NULL */
} Backdrop;

/* A task over the image's rows. backdrop.c is compiled once for each instruction set. */
Task backdrop_rows_portable, backdrop_rows_avx2, backdrop_rows_avx512;
