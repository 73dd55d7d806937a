#include "image/viridis.h"

#include "base/memory.h"

/* Every fifth of its 256 colours, by Nathaniel Smith, Stéfan van der Walt and Eric Firing (CC0). */
static const uint32_t COLORS[] = {
    0x440154, 0x46085c, 0x471063, 0x481769, 0x481d6f, 0x482475, 0x472a7a, 0x46307e, 0x453781,
    0x433d84, 0x414287, 0x3f4889, 0x3d4e8a, 0x3a538b, 0x38598c, 0x355e8d, 0x33638d, 0x31688e,
    0x2e6d8e, 0x2c718e, 0x2a768e, 0x297b8e, 0x27808e, 0x25848e, 0x23898e, 0x218e8d, 0x20928c,
    0x1f978b, 0x1e9c89, 0x1fa188, 0x21a585, 0x24aa83, 0x28ae80, 0x2eb37c, 0x35b779, 0x3dbc74,
    0x46c06f, 0x50c46a, 0x5ac864, 0x65cb5e, 0x70cf57, 0x7cd250, 0x89d548, 0x95d840, 0xa2da37,
    0xb0dd2f, 0xbddf26, 0xcae11f, 0xd8e219, 0xe5e419, 0xf1e51d, 0xfde725};

static Double3 color_at(size_t place)
{
    uint32_t rgb = COLORS[place];
    return (Double3){(rgb >> 16) / 255.0, (rgb >> 8 & 255) / 255.0, (rgb & 255) / 255.0};
}

uint32_t viridis(double fraction)
{
    const size_t last = COUNT_OF(COLORS) - 1;
    double at = (fraction > 0 ? MIN(fraction, 1) : 0) * (double)last;
    size_t below = MIN((size_t)at, last - 1);
    return pixel_pack(
        double3_step(color_at(below), double3_sub(color_at(below + 1), color_at(below)), at - (double)below),
        1);
}
