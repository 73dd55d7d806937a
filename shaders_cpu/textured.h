/* A texture under flat or Gouraud shading. The light is known at the corners but the colour only at the
 * pixel, so T and U travel there separately. */
#pragma once

#include "shaders_cpu/light.h"

INLINE bool is_textured(const Lighting *lighting, const Surface *surface)
{
    return lighting->textured && surface->texture;
}

/* Leaves a corner's light for the pixels: finished, unless a texture has yet to multiply it. */
INLINE void carry_light(const Lighting *lighting, const Surface *surface, Vec3s color, Lit lit, Varyings *out)
{
    if (is_textured(lighting, surface)) {
        out->tinted = vec3s_mul(color, lit.tinted);
        out->color = lit.untinted;
    } else {
        out->tinted = vec3s_grey(0);
        out->color = apply_light(color, lit);
    }
}

INLINE Vec3s shade_textured(const Varyings *at, Vec3s texel)
{
    return apply_light(texel, (Lit){at->tinted, at->color});
}
