#include "render/tiled/shade/pixels.h"

#include "shaders_cpu/shader.h"

Ints interpolate_stored(const Frame *frame, const float *attribute_planes, Ints numbers, Samples at,
                        Fragments *out)
{
    return mask_all(ints_equal(numbers, ints(numbers[0])))
               ? interpolate_one(frame, attribute_planes, (uint32_t)numbers[0], frame->varyings, at, out)
               : interpolate_each(frame, attribute_planes, numbers, frame->varyings, at, out);
}

static void color_alike(const Frame *frame, const Surface *surface, Wave wave, Rgbas colors[])
{
    shade_fragments(&frame->lighting, surface, wave, colors);
}

static Rgbas color_mixed(const Frame *frame, const Fragments *fragments, Ints materials)
{
    Rgbas color = {vec3s_grey(0), floats(0)};
    for (Mask left = mask_first(LANES); mask_any(left);) {
        Mask these;
        Rgbas own;
        color_alike(frame, next_surface(frame, materials, &left, &these), (Wave){fragments, 1}, &own);
        color =
            (Rgbas){vec3s_select(these, own.rgb, color.rgb), floats_select(these, own.alpha, color.alpha)};
    }
    return color;
}

void color_fragments(const Frame *frame, Wave wave, const Ints materials[], Rgbas colors[])
{
    assert(wave.count <= WAVE_VECTORS);
    if (frame->surfaces.only) {
        color_alike(frame, frame->surfaces.only, wave, colors);
        return;
    }
    for (int first = 0, end = 0; first < wave.count; first = end) {
        int32_t material = materials[first][0];
        while (end < wave.count && mask_all(ints_equal(materials[end], ints(material))))
            end++;
        if (end > first)
            color_alike(frame, &frame->surfaces.list.items[material],
                        (Wave){wave.fragments + first, end - first}, colors + first);
        else
            colors[end++] = color_mixed(frame, &wave.fragments[first], materials[first]);
    }
}
