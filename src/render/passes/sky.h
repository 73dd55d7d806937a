/* The skybox: the environment, drawn behind the model. */
#pragma once

#include "render/frame.h"

/* Fills the image with the frame's environment, or with its uniform light if it has none. */
void sky_draw(const Frame *frame, const Image *image, Pool *pool);
