/* Single-pass wireframe (Baerentzen et al. 2006): each triangle darkens its own pixels near its sides, so
 * whatever hides a triangle hides its edges too. */
#pragma once

#include "shaders_cpu/common/varyings.h"

/* `distances` are from the pixel to the three sides, in pixels. The triangle beyond a side draws its other
 * half. */
INLINE Vec3s shade_edges(Vec3s color, const Floats distances[3])
{
    /* The three distances add up to about the triangle's height. Small triangles get fainter edges, or a
     * dense mesh would turn black. */
    Floats strength = floats_clamp((distances[0] + distances[1] + distances[2]) / 10, 0.25f, 0.75f);
    Floats cover =
        strength * floats_clamp(1 - floats_min(floats_min(distances[0], distances[1]), distances[2]), 0, 1);
    /* Black, but grey on what is black already. */
    Floats brightest = floats_max(floats_max(color.x, color.y), color.z);
    Floats ink = floats_clamp(0.5f - 4 * brightest, 0, 1);
    return (Vec3s){floats_lerp(color.x, ink, cover), floats_lerp(color.y, ink, cover),
                   floats_lerp(color.z, ink, cover)};
}
