/* Gouraud shading (Gouraud 1971): the light model runs at the three corners, and the pixels interpolate the
 * colours. */
#pragma once

#include "shaders_cpu/classic/light.h"
#include "shaders_cpu/common/surface.h"

/* Stores a corner's light for the pixels to interpolate. The colour is c T + U, as in light.h. Where the
 * pixels have yet to apply a texture or shadows, the two terms are stored apart. */
INLINE void carry_light(const Lighting *lighting, const Surface *surface, Vec3s color, Lit lit,
                        Varyings *corner)
{
    corner->tinted = vec3s_mul(color, lit.tinted);
    corner->color = lit.untinted;
    if (surface->maps[MAP_COLOR])
        return;
    /* U takes what the clamp leaves after T. */
    corner->tinted = lighting->is_shadowed ? vec3s_saturate(corner->tinted) : vec3s_grey(0);
    corner->color = vec3s_sub(apply_light(color, lit), corner->tinted);
}

INLINE void gouraud_corners(const Lighting *lighting, const Surface *surface, Varyings corners[3])
{
    for (int i = 0; i < 3; i++) {
        Lit lit = light_point(lighting, surface, lit_position(lighting, corners, i), corners[i].normal, NULL);
        carry_light(lighting, surface, corners[i].color, lit, &corners[i]);
    }
}

INLINE Vec3s shade_gouraud(const Surface *surface, const Varyings *at, Vec3s texel)
{
    return surface->maps[MAP_COLOR] ? apply_light(texel, (Lit){at->tinted, at->color}) : at->color;
}

INLINE Vec3s visible_fraction(Vec3s left, Vec3s whole)
{
    const float trace = 1e-6f;
    return (Vec3s){(left.x + trace) / (whole.x + trace), (left.y + trace) / (whole.y + trace),
                   (left.z + trace) / (whole.z + trace)};
}

/* Shadows and ambient occlusion have finer detail than the corners can carry. So each pixel works out Phong's
 * light with and without them, and scales the interpolated light by the ratio. */
OUTLINE void shade_gouraud_shadowed(const Lighting *lighting, const Surface *surface, Wave wave,
                                    Rgbas *restrict colors)
{
    Vec3s normals[WAVE_VECTORS];
    LightVisibility visibility[WAVE_VECTORS];
    unit_normals(wave, normals);
    light_visibility_of(lighting, wave, normals, false, visibility);
    for (int i = 0; i < wave.count; i++) {
        const Varyings *at = &wave.fragments[i].at;
        Lit whole = light_point(lighting, surface, at->position, normals[i], NULL);
        Lit left = light_point(lighting, surface, at->position, normals[i], &visibility[i]);
        colors[i].rgb = apply_light(
            colors[i].rgb, (Lit){vec3s_mul(at->tinted, visible_fraction(left.tinted, whole.tinted)),
                                 vec3s_mul(at->color, visible_fraction(left.untinted, whole.untinted))});
    }
}
