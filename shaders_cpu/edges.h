/* Triangle edges, drawn by the triangles themselves: whatever hides a triangle hides its edges. */
#pragma once

#include "shaders_cpu/varyings.h"

/* `distance` is from the pixel to the nearest edge; the triangle on its other side draws the other half. */
INLINE Vec3s shade_edges(Vec3s color, Floats distance)
{
    const float reach = 1.0f;
    const float strength = 0.75f;
    Floats cover = strength * floats_clamp(reach - distance, 0, 1);
    /* Black, but grey on what is black already. */
    Floats brightest = floats_max(floats_max(color.x, color.y), color.z);
    Floats ink = floats_clamp(0.5f - 4 * brightest, 0, 1);
    return (Vec3s){floats_lerp(color.x, ink, cover), floats_lerp(color.y, ink, cover),
                   floats_lerp(color.z, ink, cover)};
}
