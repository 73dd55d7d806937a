/* Eye-dome lighting, which gives a bare cloud its shape: a pixel darkens by how far it lies behind its
 * neighbours. */
#pragma once

#include "render/frame.h"

/* The neighbours are `reach` pixels away. */
void eye_dome_darken(const View *view, const Target *target, int reach, Pool *pool);
