/* The scale that says which colour stands for which number. */
#pragma once

#include "asset/asset.h"
#include "compose/font.h"

/* At the picture's right edge, with text of this size. */
void legend_draw(const Legend *legend, Font *font, const Image *image, int size, uint32_t ink);
