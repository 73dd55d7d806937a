/* The two halves of shading, as both renderers call them. */
#pragma once

#include "shaders_cpu/flat.h"
#include "shaders_cpu/gouraud.h"
#include "shaders_cpu/phong.h"
#include "shaders_cpu/sample.h"

/* Whether the surface colour differs from corner to corner. */
INLINE bool colors_corners(const Lighting *lighting, const Surface *surface)
{
    return surface->vertex_colors || (surface->texture && lighting->filter == FILTER_VERTEX);
}

/* The first half, once for each triangle. */
INLINE void shade_corners(const Lighting *lighting, const Surface *surface, Vertices *in, Varyings out[3])
{
    for (int i = 0; i < 3; i++) {
        out[i].u = in->u[i];
        out[i].v = in->v[i];
        out[i].alpha = in->alpha[i];
        if (!surface->vertex_colors)
            in->color[i] = vec3s_all(surface->color);
        if (surface->texture && lighting->filter == FILTER_VERTEX) {
            Rgbas texel = sample_texture(surface->texture, FILTER_BILINEAR, in->u[i], in->v[i], NULL);
            in->color[i] = vec3s_mul(in->color[i], texel.rgb);
            out[i].alpha *= texel.alpha;
        }
    }
    if (lighting->shading == SHADING_FLAT)
        shade_flat(lighting, surface, in, out);
    else if (lighting->shading == SHADING_GOURAUD)
        gouraud_corners(lighting, surface, in, out);
    else
        phong_corners(lighting, in, out);
}

INLINE Rgbas look_up_texels(const Lighting *lighting, const Surface *surface, const Fragments *in)
{
    if (!is_textured(lighting, surface))
        return (Rgbas){vec3s_grey(1), floats(1)};
    return sample_texture(surface->texture, lighting->filter, in->at.u, in->at.v, &in->footprint);
}

/* The second half, once for each pixel. `texel` is from look_up_texels(). */
INLINE Vec3s shade_pixels(const Lighting *lighting, const Surface *surface, const Varyings *at, Vec3s texel)
{
    if (lighting->shading != SHADING_PHONG)
        return is_textured(lighting, surface) ? shade_textured(at, texel) : shade_gouraud(at);
    Vec3s color = colors_corners(lighting, surface) ? at->color : vec3s_mul(texel, vec3s_all(surface->color));
    return shade_phong(lighting, surface, at, color);
}
