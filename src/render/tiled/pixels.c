#include "render/tiled/pixels.h"

INLINE Ints blend(Rgbas above, Ints below)
{
    Rgbas mixed = rgbas_lerp((Rgbas){unpack_rgb(below), from_bytes(below >> 24)},
                             (Rgbas){above.rgb, floats(1)}, above.alpha);
    return (Ints)(pack_rgb(mixed.rgb) | to_bytes(mixed.alpha) << 24);
}

Mask paint_pixels(const Frame *frame, const Surface *surface, const Fragments *fragments, Mask covered,
                  Ints *pixels)
{
    Rgbas color = look_up_texels(&frame->lighting, surface, fragments);
    color.rgb = color_pixels(frame, surface, fragments, color.rgb);
    if (frame->has_alpha && colors_corners(&frame->lighting, surface))
        color.alpha *= fragments->at.alpha;
    if (surface->layer == LAYER_BLENDED) {
        color.alpha = floats_clamp(color.alpha * surface->opacity, 0, 1);
        *pixels = ints_select(covered, blend(color, *pixels), *pixels);
        return mask_first(0);
    }
    if (surface->layer == LAYER_CUTOUT)
        covered &= floats_at_most(floats(0.5f), color.alpha);
    *pixels = ints_select(covered, pack_opaque(color.rgb), *pixels);
    return covered;
}
