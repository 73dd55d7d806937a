/* The one place where colours become pixels, and where glass is laid over them. */
#pragma once

#include "shaders_cpu/common/srgb.h"

#include "shaders_cpu/common/varyings.h"

/* To the nearest of 0..255. A level beyond 0..1 would spill into the next channel. */
INLINE Uints to_bytes(Floats level)
{
    return (Uints)to_ints(floats_clamp(level, 0, 1) * 255 + 0.5f);
}

INLINE Floats from_bytes(Ints lowest_byte)
{
    return to_floats(lowest_byte & 255) * (1.0f / 255);
}

INLINE Vec3s unpack_rgb(Ints pixels)
{
    return (Vec3s){from_bytes(pixels >> 16), from_bytes(pixels >> 8), from_bytes(pixels)};
}

/* With an alpha of zero. */
INLINE Uints pack_rgb(Vec3s rgb)
{
    return to_bytes(rgb.x) << 16 | to_bytes(rgb.y) << 8 | to_bytes(rgb.z);
}

INLINE Ints pack_opaque(Vec3s rgb)
{
    return (Ints)(pack_rgb(rgb) | 0xff000000u);
}

/* A layer is a colour with premultiplied alpha. Layers keep at least 15 bits until all are blended, and in
 * physically based shading they are linear. */
INLINE Rgbas layer_of_color(const Lighting *lighting, Rgbas color)
{
    return (Rgbas){
        vec3s_scale(lighting->shading == SHADING_PBR ? linear_from_srgb(color.rgb) : color.rgb, color.alpha),
        color.alpha};
}

INLINE Vec3s color_of_layer(Rgbas layer)
{
    return vec3s_scale(layer.rgb, 1 / floats_max(layer.alpha, floats(1e-6f)));
}

INLINE Rgbas layer_of_pixels(const Lighting *lighting, Ints pixels)
{
    Rgbas layer = {unpack_rgb(pixels), from_bytes(pixels >> 24)};
    return lighting->shading == SHADING_PBR
               ? layer_of_color(lighting, (Rgbas){color_of_layer(layer), layer.alpha})
               : layer;
}

/* Two channels of a layer as fixed point, in the halves of a word, with 2^15 for 1. */
INLINE Uints pack_halves(Floats low, Floats high)
{
    return (Uints)to_ints(floats_clamp(low, 0, 1) * 0x1p15f + 0.5f) |
           (Uints)to_ints(floats_clamp(high, 0, 1) * 0x1p15f + 0.5f) << 16;
}

INLINE Floats from_half(Uints lowest_half)
{
    return to_floats((Ints)(lowest_half & 0xffff)) * 0x1p-15f;
}

INLINE Rgbas layer_of_halves(Uints red_green, Uints blue_alpha)
{
    return (Rgbas){{from_half(red_green), from_half(red_green >> 16), from_half(blue_alpha)},
                   from_half(blue_alpha >> 16)};
}

/* Alpha blending: the "over" operator of Porter and Duff (1984). */
INLINE Rgbas layer_over(Rgbas above, Rgbas below)
{
    return (Rgbas){vec3s_step(above.rgb, below.rgb, 1 - above.alpha),
                   above.alpha + below.alpha * (1 - above.alpha)};
}

INLINE Ints pack_layer(const Lighting *lighting, Rgbas layer)
{
    if (lighting->shading == SHADING_PBR)
        layer.rgb = vec3s_scale(srgb_from_linear(color_of_layer(layer)), layer.alpha);
    return (Ints)(pack_rgb(layer.rgb) | to_bytes(layer.alpha) << 24);
}
