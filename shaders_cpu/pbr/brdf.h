/* How a surface scatters light from one direction: the formulas of glTF's appendix B, and of its sheen. Each
 * is times pi, so that a white matt face gives 1. */
#pragma once

#include "lanes/vec3s.h"

/* Schlick's weight: Fresnel's reflectance is f0 + (f90 - f0) times this. */
INLINE Floats schlick_fresnel_weight(Floats cosine)
{
    Floats x = 1 - floats_clamp(cosine, 0, 1);
    return x * x * (x * x) * x;
}

/* Of Smith's masking, for one of the two directions. */
INLINE Floats smith_divisor(Floats alpha_squared, Floats cosine)
{
    return cosine + floats_sqrt(alpha_squared + (1 - alpha_squared) * cosine * cosine);
}

/* With alpha = roughness^2, which has a floor so that a point light's mirror image has a size. */
INLINE Floats alpha_squared_of(Floats roughness)
{
    Floats alpha = floats_max(roughness * roughness, floats(0.002f));
    return alpha * alpha;
}

/* pi D V, where D = alpha^2 / (pi ((N.H)^2 (alpha^2 - 1) + 1)^2) is the share of facets that face along H,
 * and V = 1 / (smith_divisor(N.L) smith_divisor(N.V)) says how many of those are both lit and seen. */
INLINE Floats ggx_smith_lobe(Floats alpha_squared, Floats n_dot_h, Floats n_dot_l, Floats view_divisor)
{
    Floats cosine_squared = floats_min(n_dot_h * n_dot_h, floats(1));
    Floats root = (1 - cosine_squared) + cosine_squared * alpha_squared;
    return alpha_squared / (root * root * smith_divisor(alpha_squared, n_dot_l) * view_divisor);
}

/* Fibres that stand up: D = (2 + 1/alpha) sin(N, H)^(1/alpha) / 2 pi, and V = 1 / 4 (N.L + N.V - N.L N.V). */
INLINE Floats charlie_sheen_lobe(Floats roughness, Floats n_dot_h, Floats n_dot_l, Floats n_dot_v)
{
    Floats power = 1 / floats_max(roughness * roughness, floats(0.005f));
    Floats sine = floats_exp2(
        floats_clamp(0.5f * power * floats_log2(floats_max(1 - n_dot_h * n_dot_h, floats(1e-6f))), -60, 0));
    return (2 + power) * sine / (8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v) + 1e-3f);
}

/* The integrals of these lobes over all L have no closed form. Each is a least-squares fit: 1, (1 - N.V)^2
 * and (1 - N.V)^5, each times a cubic in the roughness. */
INLINE Floats fitted(const float fit[3][4], Floats roughness, Floats n_dot_v)
{
    Floats cubics[3];
    for (int i = 0; i < 3; i++)
        cubics[i] = fit[i][0] + roughness * (fit[i][1] + roughness * (fit[i][2] + roughness * fit[i][3]));
    Floats x = 1 - n_dot_v;
    return floats_clamp(cubics[0] + x * x * (cubics[1] + x * x * x * cubics[2]), 0, 1);
}

/* Of light that is the same from everywhere, a surface mirrors f0 (all - grazing) + f90 grazing. */
typedef struct Dfg {
    Floats all, grazing;
} Dfg;

INLINE Dfg ggx_dfg(Floats roughness, Floats n_dot_v)
{
    static const float all[3][4] = {{0.9747f, 0.5096f, -1.5483f, 0.3682f},
                                    {0.0752f, -0.7842f, 0.138f, 1.1356f},
                                    {-0.018f, -1.0262f, 4.6979f, -3.6826f}};
    static const float grazing[3][4] = {{0.0012f, -0.0214f, 0.0458f, -0.0258f},
                                        {-0.0437f, 0.7553f, -1.4016f, 0.6994f},
                                        {1.2558f, -3.6886f, 3.6695f, -1.2019f}};
    Dfg dfg = {fitted(all, roughness, n_dot_v), fitted(grazing, roughness, n_dot_v)};
    /* Fdez-Aguera's brighter rim, which the Sample Viewer has, and by which glTF models are therefore tuned.
     */
    dfg.grazing += (dfg.all - dfg.grazing) * (1 - roughness) * schlick_fresnel_weight(n_dot_v);
    return dfg;
}

/* One bounce among the facets returns only `all` of white light, so the rest is given back in the colour f0:
 * a white metal then loses nothing. */
INLINE Vec3s multiple_scattering_reflectance(Dfg dfg, Vec3s f0, Floats f90)
{
    Vec3s single_scattering = vec3s_step(vec3s_same(f90 * dfg.grazing), f0, dfg.all - dfg.grazing);
    return vec3s_saturate(vec3s_mul(single_scattering, vec3s_step(vec3s_grey(1), f0, 1 / dfg.all - 1)));
}

/* With Estevez and Kulla's masking. */
INLINE Floats charlie_dfg(Floats roughness, Floats n_dot_v)
{
    static const float fit[3][4] = {{0.0498f, -0.4706f, 1.2536f, -0.6389f},
                                    {-0.6702f, 4.3358f, -4.7502f, 1.7136f},
                                    {2.1313f, -7.769f, 9.498f, -3.8542f}};
    return fitted(fit, floats_max(roughness, floats(0.25f)), n_dot_v);
}
