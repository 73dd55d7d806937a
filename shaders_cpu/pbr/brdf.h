/* The BRDFs of physically based shading: how a surface scatters light from one direction into another.
 *
 * The specular BRDF is the microfacet model F D V of glTF 2.0, appendix B: Schlick's Fresnel term F (1994),
 * the GGX distribution D (Walter et al. 2007), and Smith's masking and shadowing in the visibility term V.
 * Sheen has the Charlie distribution (Estevez and Kulla 2017) and the visibility term of Neubelt and Pettineo
 * (2013).
 *
 * N is the normal, V points to the eye, L to the light, and H lies half way between V and L. Every lobe here
 * is multiplied by pi, so that a white matt surface that faces a light of intensity 1 gives 1. */
#pragma once

#include "lanes/vec3s.h"

/* The Fresnel reflectance is f0 + (f90 - f0) times this. f0 holds straight on, and f90 at a grazing angle. */
INLINE Floats schlick_fresnel_weight(Floats cosine)
{
    Floats x = 1 - floats_clamp(cosine, 0, 1);
    return x * x * (x * x) * x;
}

/* Smith's G1 is the fraction of microfacets that can be seen from a direction with this cosine to N. For GGX,
 * G1 = 2 cosine / divisor. The visibility term V = G1(L) G1(V) / (4 N.L N.V) is thus 1 over the product of
 * the two directions' divisors. */
INLINE Floats smith_divisor(Floats alpha_squared, Floats cosine)
{
    return cosine + floats_sqrt(alpha_squared + (1 - alpha_squared) * cosine * cosine);
}

/* GGX's alpha is the square of the roughness. It has a floor, or a point light's highlight would have no
 * size. */
INLINE Floats alpha_squared_of(Floats roughness)
{
    Floats alpha = floats_max(roughness * roughness, floats(0.002f));
    return alpha * alpha;
}

/* pi D V, where GGX's D = alpha^2 / (pi ((N.H)^2 (alpha^2 - 1) + 1)^2) is the density of microfacets that
 * face along H. `view_divisor` is smith_divisor() of N.V, which is the same for all lights. */
INLINE Floats ggx_smith_lobe(Floats alpha_squared, Floats n_dot_h, Floats n_dot_l, Floats view_divisor)
{
    Floats cosine_squared = floats_min(n_dot_h * n_dot_h, floats(1));
    Floats root = (1 - cosine_squared) + cosine_squared * alpha_squared;
    return alpha_squared / (root * root * smith_divisor(alpha_squared, n_dot_l) * view_divisor);
}

/* pi D V for cloth, whose fibres stand up: D =  (2 + 1/alpha) sin(N, H)^(1/alpha) / 2 pi, and V = 1 / 4 (N.L
 * + N.V - N.L N.V). */
INLINE Floats charlie_sheen_lobe(Floats roughness, Floats n_dot_h, Floats n_dot_l, Floats n_dot_v)
{
    Floats power = 1 / floats_max(roughness * roughness, floats(0.005f));
    Floats sine = floats_exp2(
        floats_clamp(0.5f * power * floats_log2(floats_max(1 - n_dot_h * n_dot_h, floats(1e-6f))), -60, 0));
    return (2 + power) * sine / (8 * (n_dot_l + n_dot_v - n_dot_l * n_dot_v) + 1e-3f);
}

/* Image-based light needs the integral of a lobe over all L, which has no closed form. Most renderers keep it
 * in a texture. Here it is a least-squares fit, which tests/fits.py reproduces: the sum of 1, (1 - N.V)^2 and
 * (1 - N.V)^5, each times a cubic in the roughness. */
INLINE Floats fitted(const float fit[3][4], Floats roughness, Floats n_dot_v)
{
    Floats cubics[3];
    for (int i = 0; i < 3; i++)
        cubics[i] = fit[i][0] + roughness * (fit[i][1] + roughness * (fit[i][2] + roughness * fit[i][3]));
    Floats x = 1 - n_dot_v;
    return floats_clamp(cubics[0] + x * x * (cubics[1] + x * x * x * cubics[2]), 0, 1);
}

/* The DFG term of the split sum (Karis 2013). Under light that is the same from every direction, a surface
 * reflects f0 (all - grazing) + f90 grazing. `all` is the integral of D V N.L, and `grazing` the same with
 * Schlick's weight. V is here the height-correlated form of Smith's term. */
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
    /* Fdez-Aguera (2019) raises f0 toward a grazing angle on smooth surfaces. Khronos's Sample Viewer does
     * so, and authors tune their glTF models in it. */
    dfg.grazing += (dfg.all - dfg.grazing) * (1 - roughness) * schlick_fresnel_weight(n_dot_v);
    return dfg;
}

/* Energy compensation for multiple scattering (Turquin 2019). The microfacet model follows light for one
 * bounce, and so reflects only `all` of it. The factor 1 + f0 (1 / all - 1) gives back the light of later
 * bounces, so that a rough white metal stays white. */
INLINE Vec3s multiple_scattering_reflectance(Dfg dfg, Vec3s f0, Floats f90)
{
    Vec3s single_scattering = vec3s_step(vec3s_same(f90 * dfg.grazing), f0, dfg.all - dfg.grazing);
    return vec3s_saturate(vec3s_mul(single_scattering, vec3s_step(vec3s_grey(1), f0, 1 / dfg.all - 1)));
}

/* The integral of Charlie's D V N.L, with Estevez and Kulla's own visibility term. */
INLINE Floats charlie_dfg(Floats roughness, Floats n_dot_v)
{
    static const float fit[3][4] = {{0.0498f, -0.4706f, 1.2536f, -0.6389f},
                                    {-0.6702f, 4.3358f, -4.7502f, 1.7136f},
                                    {2.1313f, -7.769f, 9.498f, -3.8542f}};
    return fitted(fit, floats_max(roughness, floats(0.25f)), n_dot_v);
}
