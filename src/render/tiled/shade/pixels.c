#include "render/tiled/shade/pixels.h"

#include "shaders_cpu/shader.h"

Ints interpolate_stored(const Frame *frame, const float *attribute_planes, Ints numbers, Samples at,
                        Fragments *out)
{
    return interpolate_numbered(frame, attribute_planes, numbers, frame->varyings, at, out);
}

Rgbas color_fragments(const Frame *frame, Ints materials, Mask used, const Fragments *fragments)
{
    Rgbas color = {vec3s_grey(0), floats(0)};
    do {
        Mask these;
        const Surface *surface = next_surface(frame, materials, &used, &these);
        Rgbas own = shade_fragments(&frame->lighting, surface, fragments,
                                    color_texel(&frame->lighting, surface, fragments));
        color =
            (Rgbas){vec3s_select(these, own.rgb, color.rgb), floats_select(these, own.alpha, color.alpha)};
    } while (mask_any(used));
    return color;
}
