/* Phong shading (Phong 1975): the pixels interpolate normal, position and colour, and the light model runs at
 * each. */
#pragma once

#include "shaders_cpu/classic/light.h"
#include "shaders_cpu/common/surface.h"

INLINE void phong_corners(const Lighting *lighting, Varyings corners[3])
{
    if (lighting->at_centroid)
        corners[0].centroid = corners[1].centroid = corners[2].centroid = lit_position(lighting, corners, 0);
}

INLINE Vec3s phong_position(const Lighting *lighting, const Varyings *at)
{
    return lighting->at_centroid ? at->centroid : at->position;
}

/* light_point(), a step at a time. */
INLINE void light_wave(const Lighting *lighting, const Surface *surface, Wave wave, const Vec3s normals[],
                       const LightVisibility visibility[], Rgbas *restrict colors)
{
    const Fragments *in = wave.fragments;
    Reflection sums[WAVE_VECTORS];
    for (int i = 0; i < wave.count; i++)
        sums[i] = reflection_begin(lighting, phong_position(lighting, &in[i].at), normals[i]);
    for (int number = 0; number < lighting->light_count; number++) {
        const PointLight *light = &lighting->lights[number];
        Floats r_dot_v[WAVE_VECTORS];
        for (int i = 0; i < wave.count; i++)
            r_dot_v[i] = add_diffuse(&sums[i], light, phong_position(lighting, &in[i].at), normals[i],
                                     visibility ? visibility[i].direct[number] : floats(1));
        for (int i = 0; i < wave.count; i++)
            add_specular(&sums[i], light, surface, r_dot_v[i],
                         visibility ? visibility[i].direct[number] : floats(1));
    }
    for (int i = 0; i < wave.count; i++) {
        Lit lit = reflection_end(&sums[i], lighting, surface, visibility ? visibility[i].ambient : floats(1));
        colors[i].rgb = apply_light(surface_color(surface, &in[i].at, colors[i].rgb), lit);
    }
}

/* `colors` come in as the texels of the colour's map. */
OUTLINE void shade_phong(const Lighting *lighting, const Surface *surface, Wave wave, Rgbas *restrict colors)
{
    Vec3s normals[WAVE_VECTORS];
    unit_normals(wave, normals);
    if (lighting->is_shadowed) {
        LightVisibility visibility[WAVE_VECTORS];
        light_visibility_of(lighting, wave, normals, !lighting->at_centroid, visibility);
        light_wave(lighting, surface, wave, normals, visibility, colors);
    } else {
        light_wave(lighting, surface, wave, normals, NULL, colors);
    }
}
