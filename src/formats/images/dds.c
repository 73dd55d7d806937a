/* DirectDraw Surface (DDS): the largest level of its first picture. Pixels are plain, with a mask for each
 * channel, or in the compressed blocks of 4 by 4 that Direct3D calls BC1 to BC5. */
#include "base/memory.h"
#include "formats/common/bytes.h"
#include "formats/images/decoders.h"

/* Byte offsets in the file. */
enum {
    PIXEL_FLAGS = 80,
    FOUR_CC = 84,
    BIT_COUNT = 88,
    MASKS = 92,
    HEADER_SIZE = 128,
    DX10_HEADER_SIZE = 148
};
enum { HAS_ALPHA = 1, HAS_FOUR_CC = 4, IS_GREY = 0x20000 };

typedef enum Coding { PLAIN, BC1, BC2, BC3, BC4, BC5, UNKNOWN_CODING } Coding;

typedef struct Layout {
    Coding coding;
    size_t start, pixel_size;
    uint32_t masks[4]; /* red, green, blue, alpha */
} Layout;

/* From the number of a DXGI_FORMAT. */
static Layout dx10_layout(uint32_t format)
{
    enum {
        RGBA8 = 27,
        FIRST_BC1 = 70,
        SIGNED_BC4 = 81,
        SIGNED_BC5 = 84,
        BGRA8 = 87,
        BGRX8 = 88,
        BGRA8_SRGB = 91
    };
    if (format >= RGBA8 && format <= RGBA8 + 2)
        return (Layout){PLAIN, DX10_HEADER_SIZE, 4, {0xff, 0xff00, 0xff0000, 0xff000000}};
    if (format == BGRA8 || format == BGRX8 || format == BGRA8_SRGB)
        return (Layout){
            PLAIN, DX10_HEADER_SIZE, 4, {0xff0000, 0xff00, 0xff, format == BGRX8 ? 0 : 0xff000000}};
    bool is_block = format >= FIRST_BC1 && format < SIGNED_BC5 && format != SIGNED_BC4;
    return (Layout){is_block ? BC1 + (format - FIRST_BC1) / 3 : UNKNOWN_CODING, DX10_HEADER_SIZE};
}

static Layout layout_of(const uint8_t *bytes, size_t size)
{
    static const struct {
        char code[5];
        Coding coding;
    } codes[] = {{"DXT1", BC1}, {"DXT2", BC2}, {"DXT3", BC2}, {"DXT4", BC3}, {"DXT5", BC3},
                 {"ATI1", BC4}, {"BC4U", BC4}, {"ATI2", BC5}, {"BC5U", BC5}};
    uint32_t flags = read_u32(bytes + PIXEL_FLAGS, false);
    Layout layout = {UNKNOWN_CODING, HEADER_SIZE, read_u32(bytes + BIT_COUNT, false) / 8};
    if (flags & HAS_FOUR_CC) {
        for (size_t i = 0; i < COUNT_OF(codes); i++)
            layout.coding = memcmp(bytes + FOUR_CC, codes[i].code, 4) == 0 ? codes[i].coding : layout.coding;
        bool is_dx10 = memcmp(bytes + FOUR_CC, "DX10", 4) == 0 && size >= DX10_HEADER_SIZE;
        return is_dx10 ? dx10_layout(read_u32(bytes + HEADER_SIZE, false)) : layout;
    }
    layout.coding = layout.pixel_size >= 1 && layout.pixel_size <= 4 ? PLAIN : UNKNOWN_CODING;
    for (size_t i = 0; i < 3; i++)
        layout.masks[i] = read_u32(bytes + MASKS + (flags & IS_GREY ? 0 : 4 * i), false);
    layout.masks[3] = flags & HAS_ALPHA ? read_u32(bytes + MASKS + 12, false) : 0;
    return layout;
}

/* A channel that the mask leaves out is 0, or for alpha 255. */
static uint32_t unmask(uint32_t bits, const uint32_t masks[4])
{
    static const int shifts[] = {16, 8, 0, 24};
    uint32_t pixel = masks[3] ? 0 : 0xff000000;
    for (size_t i = 0; i < 4; i++)
        if (masks[i])
            pixel |= (uint32_t)(((uint64_t)(bits & masks[i]) * 255 + masks[i] / 2) / masks[i]) << shifts[i];
    return pixel;
}

static uint32_t mix(uint32_t a, uint32_t b, uint32_t of_b, uint32_t of_both)
{
    uint32_t mixed = 0;
    for (int shift = 0; shift < 32; shift += 8)
        mixed |= ((a >> shift & 255) * (of_both - of_b) + (b >> shift & 255) * of_b) / of_both << shift;
    return mixed;
}

/* Two colours of 16 bits, and two bits a pixel that choose one of them or one of two between. In BC1 the
 * order of the two may say that there is one between, and that the last choice is clear. */
static void decode_colors(const uint8_t *block, bool may_be_clear, uint32_t pixels[16])
{
    static const uint32_t rgb565[4] = {0xf800, 0x7e0, 0x1f};
    uint32_t colors[4] = {unmask(read_u16(block, false), rgb565), unmask(read_u16(block + 2, false), rgb565)};
    bool has_clear = may_be_clear && read_u16(block, false) <= read_u16(block + 2, false);
    colors[2] = mix(colors[0], colors[1], 1, has_clear ? 2 : 3);
    colors[3] = has_clear ? 0 : mix(colors[0], colors[1], 2, 3);
    for (int i = 0; i < 16; i++)
        pixels[i] = colors[read_u32(block + 4, false) >> 2 * i & 3];
}

/* One channel likewise, with three bits a pixel: six levels between the two, or four and then 0 and 255. */
static uint32_t decode_level(const uint8_t *block, int pixel)
{
    uint32_t choice = read_u64(block, false) >> (16 + 3 * pixel) & 7;
    if (choice < 2)
        return block[choice];
    if (block[0] > block[1])
        return mix(block[0], block[1], choice - 1, 7);
    return choice < 6 ? mix(block[0], block[1], choice - 1, 5) : (choice - 6) * 255;
}

/* BC5 holds a normal's x and y, and its length gives z. */
static uint32_t normal_pixel(uint32_t red, uint32_t green)
{
    double x = red / 127.5 - 1;
    double y = green / 127.5 - 1;
    return red << 16 | green << 8 | (uint32_t)(128 + 127 * sqrt(MAX(1 - x * x - y * y, 0)));
}

static void decode_block(const uint8_t *block, Coding coding, uint32_t pixels[16])
{
    if (coding <= BC3)
        decode_colors(block + (coding == BC1 ? 0 : 8), coding == BC1, pixels);
    for (int i = 0; coding != BC1 && i < 16; i++) {
        uint32_t level = coding == BC2 ? (block[i / 2] >> i % 2 * 4 & 15) * 17u : decode_level(block, i);
        if (coding <= BC3)
            pixels[i] = (pixels[i] & 0xffffff) | level << 24;
        else
            pixels[i] = 0xff000000 |
                        (coding == BC4 ? level * 0x010101 : normal_pixel(level, decode_level(block + 8, i)));
    }
}

bool dds_decode(const uint8_t *bytes, size_t size, const Image *image, Error *error)
{
    if (size < HEADER_SIZE)
        return FAIL(error, "the file is cut off");
    Layout layout = layout_of(bytes, size);
    if (layout.coding == UNKNOWN_CODING)
        return FAIL(error,
                    "of DDS, only plain pixels and BC1 to BC5 are read, not BC6H or BC7; convert it to PNG");
    int side = layout.coding == PLAIN ? 1 : 4;
    size_t step = layout.coding == PLAIN                         ? layout.pixel_size
                  : layout.coding == BC1 || layout.coding == BC4 ? 8
                                                                 : 16;
    if (layout.start +
            (size_t)((image->width + side - 1) / side) * (size_t)((image->height + side - 1) / side) * step >
        size)
        return FAIL(error, "the file is cut off");
    const uint8_t *at = bytes + layout.start;
    for (int top = 0; top < image->height; top += side) {
        for (int left = 0; left < image->width; left += side, at += step) {
            uint32_t pixels[16] = {0};
            for (size_t i = 0; layout.coding == PLAIN && i < step; i++)
                pixels[0] |= (uint32_t)at[i] << 8 * i;
            if (layout.coding == PLAIN)
                pixels[0] = unmask(pixels[0], layout.masks);
            else
                decode_block(at, layout.coding, pixels);
            for (int y = 0; y < MIN(side, image->height - top); y++)
                memcpy(image_row(image, top + y) + left, pixels + 4 * (size_t)y,
                       (size_t)MIN(side, image->width - left) * sizeof *pixels);
        }
    }
    return true;
}
