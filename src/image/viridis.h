/* Viridis: a ramp of colours whose lightness rises evenly, so that it can be read in grey and by the
 * colour-blind. */
#pragma once

#include "image/image.h"

/* The opaque pixel for a fraction from 0 to 1. Beyond them it is that of the nearer end, and for NaN the
 * first. */
uint32_t viridis(double fraction);
