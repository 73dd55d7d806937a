/* Iridescence (KHR_materials_iridescence): the colours of a soap bubble, by the model of Belcour and Barla
 * (2017).
 *
 * A thin film lies on the surface. Light that comes back from its underside has gone farther than light from
 * its top, by the optical path difference OPD = 2 n d cos(t), where n is the film's index, d its thickness
 * and t the angle within it. Some wavelengths then add up, and others cancel. With the reflectances R12 of
 * the top and R23 of the underside, Airy's sum over all bounces is
 *
 *     R = R12 + Rs + sum over m of 2 (Rs - T) r^m cos(m (2 pi OPD / wavelength + phase))
 *
 * with T = 1 - R12, Rs = T^2 R23 / (1 - R12 R23) and r = sqrt(R12 R23). Two terms of it are enough. */
#pragma once

#include "shaders_cpu/pbr/brdf.h"

/* The eye's X, Y and Z responses are nearly Gaussians in frequency, so the integral of each times that cosine
 * is a cosine times a Gaussian. This is one of them, with the paper's fitted constants restated for an OPD in
 * micrometres. */
INLINE Floats gaussian_response(Floats opd, Floats shift, float height, float frequency, float spread)
{
    return height * floats_cos_of_turns(frequency * opd + shift) *
           floats_exp2(floats_max(-spread * opd * opd, floats(-60)));
}

/* `shift` is in turns. */
INLINE Vec3s spectral_integral(Floats opd, Floats shift)
{
    static const Float3 xyz_to_rgb[3] = {{{3.2404542f, -0.9692660f, 0.0556434f}},
                                         {{-1.5371385f, 1.8760108f, -0.2040259f}},
                                         {{-0.4985314f, 0.0415560f, 1.0572252f}}};
    return vec3s_turn(xyz_to_rgb, (Vec3s){gaussian_response(opd, shift, 0.84659f, 1.6810f, 0.24649f) +
                                              gaussian_response(opd, shift, 0.15387f, 2.2399f, 0.25791f),
                                          gaussian_response(opd, shift, 1.00022f, 1.7953f, 0.52994f),
                                          gaussian_response(opd, shift, 1.00112f, 2.2084f, 0.37659f)});
}

INLINE Floats fresnel_between(Floats from, Floats to, Floats cosine)
{
    Floats ratio = (to - from) / (to + from);
    return floats_lerp(ratio * ratio, floats(1), schlick_fresnel_weight(cosine));
}

/* The reflectance of a surface with this f0 under a film of `nanometres`, seen at `cosine`. */
OUTLINE Vec3s thin_film_fresnel(Vec3s f0, float film_ior, Floats nanometres, Floats cosine)
{
    /* A film of no thickness is air. */
    Floats index = floats_lerp(floats(1), floats(film_ior), floats_clamp(nanometres / 0.03f, 0, 1));
    Floats inside = floats_sqrt(floats_max(1 - (1 - cosine * cosine) / (index * index), floats(0)));
    Floats opd = 2e-3f * index * nanometres * inside;
    Floats top = fresnel_between(floats(1), index, cosine);
    /* A reflection off a base that is denser than the film turns the wave by half a turn. */
    Floats root = floats_sqrt(floats_min(vec3s_largest(f0), floats(0.9999f)));
    Floats shift = floats_select(floats_less((1 + root) / (1 - root), index), floats(0), floats(0.5f));
    Vec3s first = spectral_integral(opd, shift);
    Vec3s second = spectral_integral(2 * opd, floats(0));

    Floats channels[3][3] = {{f0.x, first.x, second.x}, {f0.y, first.y, second.y}, {f0.z, first.z, second.z}};
    for (int i = 0; i < 3; i++) {
        Floats *own = channels[i];
        root = floats_sqrt(floats_clamp(own[0], 0, 0.9999f));
        Floats under = fresnel_between(index, (1 + root) / (1 - root), inside);
        Floats both = floats_clamp(top * under, 1e-5f, 0.9999f);
        Floats through = (1 - top) * (1 - top) * under / (1 - both);
        own[0] = top + through + 2 * (through - (1 - top)) * (floats_sqrt(both) * own[1] + both * own[2]);
    }
    return vec3s_saturate((Vec3s){channels[0][0], channels[1][0], channels[2][0]});
}

/* The f0 with which Schlick's formula gives that reflectance, so that the rest of the shader need know
 * nothing of films. */
INLINE Vec3s f0_under_film(Vec3s f0, float film_ior, Floats nanometres, Floats strength, Floats n_dot_v)
{
    Floats weight = floats_min(schlick_fresnel_weight(n_dot_v), floats(0.9999f));
    Vec3s film = vec3s_sub(thin_film_fresnel(f0, film_ior, nanometres, n_dot_v), vec3s_same(weight));
    return vec3s_lerp(f0, vec3s_saturate(vec3s_scale(film, 1 / (1 - weight))), strength);
}
