/* Light adds up linearly; a screen shows, and pictures store, its sRGB encoding. Both run from 0 to 1. */
#pragma once

#include "base/vectors.h"

static inline float srgb_encode(float light)
{
    return light <= 0.0031308f ? 12.92f * light : (float)(1.055 * pow(light, 1 / 2.4) - 0.055);
}

static inline float srgb_decode(float shown)
{
    return shown <= 0.04045f ? shown / 12.92f : (float)pow((shown + 0.055) / 1.055, 2.4);
}

static inline Float3 color_encode(Float3 light)
{
    return (Float3){{srgb_encode(light.x), srgb_encode(light.y), srgb_encode(light.z)}};
}

static inline Float3 color_decode(Float3 shown)
{
    return (Float3){{srgb_decode(shown.x), srgb_decode(shown.y), srgb_decode(shown.z)}};
}
