#include "formats/images/image_size.h"

#include "base/memory.h"

#include <ctype.h>
#include <math.h>

typedef struct File {
    const uint8_t *bytes;
    size_t size;
} File;

/* Beyond the end, a file reads as zeros. */
static uint64_t number_at(File file, uint64_t at, size_t length, bool big_endian)
{
    uint64_t value = 0;
    for (size_t i = 0; at < file.size && length <= file.size - at && i < length; i++)
        value = value << 8 | file.bytes[at + (big_endian ? i : length - 1 - i)];
    return value;
}

static uint32_t big(File file, uint64_t at, size_t length)
{
    return (uint32_t)number_at(file, at, length, true);
}

static uint32_t little(File file, uint64_t at, size_t length)
{
    return (uint32_t)number_at(file, at, length, false);
}

static bool has_at(File file, size_t at, const char *text)
{
    return at + strlen(text) <= file.size && memcmp(file.bytes + at, text, strlen(text)) == 0;
}

/* The place just after the text's next occurrence; the file's size if there is none. */
static size_t after(File file, size_t from, const char *text)
{
    const uint8_t *found =
        from < file.size ? memmem(file.bytes + from, file.size - from, text, strlen(text)) : NULL;
    return found ? (size_t)(found - file.bytes) + strlen(text) : file.size;
}

static ImageSize larger(ImageSize a, ImageSize b)
{
    return (ImageSize){MAX(a.width, b.width), MAX(a.height, b.height)};
}

static ImageSize big_pair(File file, size_t at, size_t length)
{
    return (ImageSize){big(file, at, length), big(file, at + length, length)};
}

static ImageSize little_pair(File file, size_t at, size_t length)
{
    return (ImageSize){little(file, at, length), little(file, at + length, length)};
}

static ImageSize jpeg_size(File file)
{
    for (size_t at = 2; at < file.size;) {
        uint32_t marker = big(file, at + 1, 1);
        if (file.bytes[at] != 0xff || marker == 0xff || marker <= 1 || (marker >= 0xd0 && marker <= 0xd8))
            at++; /* padding, or a marker that has no length */
        else if (marker >> 4 == 0xc && marker != 0xc4 && marker != 0xc8 && marker != 0xcc)
            return (ImageSize){big(file, at + 7, 2), big(file, at + 5, 2)};
        else
            at += 2 + big(file, at + 2, 2);
    }
    return (ImageSize){0};
}

/* The first frame's, which need not be that of the whole. */
static ImageSize gif_size(File file)
{
    uint32_t flags = big(file, 10, 1);
    size_t at = 13 + (flags & 0x80 ? 6u << (flags & 7) : 0);
    for (; at < file.size && file.bytes[at] != ','; at++)
        if (file.bytes[at] == '!')
            for (at += 2; big(file, at, 1) > 0;)
                at += 1 + big(file, at, 1);
    return larger(little_pair(file, 6, 2), little_pair(file, at + 5, 2));
}

static ImageSize bitmap_size(File file, size_t header)
{
    if (little(file, header, 4) == 12)
        return little_pair(file, header + 4, 2);
    ImageSize size = little_pair(file, header + 4, 4);
    return (ImageSize){size.width, MIN(size.height, 0 - size.height)}; /* negative if the top row is first */
}

static ImageSize icon_size(File file)
{
    ImageSize size = {0};
    for (size_t i = 0; i < little(file, 4, 2); i++) {
        size_t at = little(file, 18 + 16 * i, 4);
        size = larger(size, has_at(file, at, "\x89PNG") ? big_pair(file, at + 16, 4) : bitmap_size(file, at));
    }
    return size;
}

/* A tile is decoded whole, however little of it the picture uses. */
static ImageSize tiff_size(File file)
{
    enum { WIDTH = 256, HEIGHT, TILE_WIDTH = 322, TILE_HEIGHT, BIG_TIFF = 43 };
    static const uint8_t type_sizes[32] = {
        [1] = 1, [3] = 2, [4] = 4, [6] = 1, [8] = 2, [9] = 4, [16] = 8, [17] = 8};
    bool order = file.bytes[0] == 'M';
    size_t word = number_at(file, 2, 2, order) == BIG_TIFF ? 8 : 4;
    size_t count_size = word == 8 ? 8 : 2;
    uint64_t at = number_at(file, word, word, order);
    uint64_t count = number_at(file, at, count_size, order);
    ImageSize size = {0};
    for (at += count_size; count-- > 0 && at < file.size; at += 4 + 2 * word) {
        uint64_t tag = number_at(file, at, 2, order);
        uint64_t value =
            number_at(file, at + 4 + word, type_sizes[number_at(file, at + 2, 2, order) % 32], order);
        uint32_t side = (uint32_t)MIN(value, UINT32_MAX);
        size = larger(size, (ImageSize){tag == WIDTH || tag == TILE_WIDTH ? side : 0,
                                        tag == HEIGHT || tag == TILE_HEIGHT ? side : 0});
    }
    return size;
}

static ImageSize webp_size(File file)
{
    if (has_at(file, 12, "VP8X"))
        return (ImageSize){little(file, 24, 3) + 1, little(file, 27, 3) + 1};
    if (has_at(file, 12, "VP8L"))
        return (ImageSize){(little(file, 21, 4) & 0x3fff) + 1, (little(file, 21, 4) >> 14 & 0x3fff) + 1};
    return (ImageSize){little(file, 26, 2) & 0x3fff, little(file, 28, 2) & 0x3fff};
}

/* Each of its items has an "image spatial extents" box. */
static ImageSize avif_size(File file)
{
    ImageSize size = {0};
    for (size_t at = 0; (at = after(file, at, "\x14ispe")) < file.size;)
        size = larger(size, big_pair(file, at + 4, 4));
    return size;
}

static uint32_t take_bits(File file, size_t *bit, int count)
{
    uint32_t value = 0;
    for (int i = 0; i < count; i++, ++*bit)
        value |= (big(file, *bit / 8, 1) >> *bit % 8 & 1) << i;
    return value;
}

static uint32_t jxl_side(File file, size_t *bit, bool small)
{
    static const int lengths[] = {9, 13, 18, 30};
    return small ? 8 * (take_bits(file, bit, 5) + 1)
                 : take_bits(file, bit, lengths[take_bits(file, bit, 2)]) + 1;
}

/* The height, and then either one of seven shapes or the width. */
static ImageSize jxl_size(File file)
{
    static const uint64_t shapes[8][2] = {{0}, {1, 1}, {12, 10}, {4, 3}, {3, 2}, {16, 9}, {5, 4}, {2, 1}};
    size_t box = has_at(file, 4, "JXL ") ? MIN(after(file, 0, "jxlc"), after(file, 0, "jxlp")) : 0;
    size_t bit = 8 * after(file, box, "\xff\x0a");
    bool small = take_bits(file, &bit, 1);
    uint32_t height = jxl_side(file, &bit, small);
    const uint64_t *shape = shapes[take_bits(file, &bit, 3)];
    return (ImageSize){shape[0] ? (uint32_t)(height * shape[0] / shape[1]) : jxl_side(file, &bit, small),
                       height};
}

/* The next two numbers in text, where # starts a comment. */
static ImageSize text_size(File file, size_t at)
{
    uint32_t sides[2] = {0};
    for (int i = 0; i < 2; i++) {
        while (at < file.size && !isdigit(file.bytes[at]))
            at = file.bytes[at] == '#' ? after(file, at, "\n") : at + 1;
        for (; at < file.size && isdigit(file.bytes[at]); at++)
            sides[i] = MIN(sides[i], UINT32_MAX / 16) * 10 + (uint32_t)(file.bytes[at] - '0');
    }
    return (ImageSize){sides[0], sides[1]};
}

static const char *svg_attribute(const char *tag, const char *name)
{
    for (const char *at = tag; (at = strstr(at, name)); at++)
        if (at > tag && isspace((unsigned char)at[-1]))
            return at + strlen(name) + strspn(at + strlen(name), " =\"'");
    return "";
}

/* The attribute in pixels, or else that number of the view box. */
static uint32_t svg_side(const char *tag, const char *name, int place_in_box)
{
    static const struct {
        const char *name;
        double pixels;
    } units[] = {{"pt", 96.0 / 72}, {"pc", 16}, {"mm", 96 / 25.4}, {"cm", 96 / 2.54}, {"in", 96}, {"%", 0}};
    char *end;
    double side = strtod(svg_attribute(tag, name), &end);
    for (size_t i = 0; i < COUNT_OF(units); i++)
        side *= strncmp(end, units[i].name, strlen(units[i].name)) == 0 ? units[i].pixels : 1;
    bool is_stated = side > 0;
    const char *box = svg_attribute(tag, "viewBox");
    for (int i = 0; !is_stated && i <= place_in_box; i++, box = end + (*end == ','))
        side = strtod(box, &end);
    return (uint32_t)CLAMP(ceil(side), 0, UINT32_MAX);
}

static ImageSize svg_size(File file)
{
    char tag[4096] = "";
    size_t start = after(file, 0, "<svg");
    memcpy(tag, file.bytes + start, MIN(after(file, start, ">") - start, sizeof tag - 1));
    return (ImageSize){svg_side(tag, "width", 2), svg_side(tag, "height", 3)};
}

static ImageSize size_by_mark(File file)
{
    if (has_at(file, 0, "\x89PNG"))
        return big_pair(file, 16, 4);
    if (has_at(file, 0, "\xff\xd8"))
        return jpeg_size(file);
    if (has_at(file, 0, "DDS "))
        return (ImageSize){little(file, 16, 4), little(file, 12, 4)};
    if (has_at(file, 0, "GIF"))
        return gif_size(file);
    if (has_at(file, 0, "BM"))
        return bitmap_size(file, 14);
    if (has_at(file, 0, "II") || has_at(file, 0, "MM"))
        return tiff_size(file);
    if (has_at(file, 8, "WEBP"))
        return webp_size(file);
    if (has_at(file, 4, "ftyp"))
        return avif_size(file);
    if (has_at(file, 0, "\xff\x0a") || has_at(file, 4, "JXL "))
        return jxl_size(file);
    if (has_at(file, 0, "qoif"))
        return big_pair(file, 4, 4);
    if (has_at(file, 0, "gimp xcf "))
        return big_pair(file, 14, 4);
    if (has_at(file, 0, "FORM"))
        return big_pair(file, after(file, 12, "BMHD") + 4, 2);
    if (has_at(file, 0, "/* XPM */"))
        return text_size(file, after(file, 0, "\""));
    if (has_at(file, 0, "P7 332"))
        return text_size(file, 6);
    if (has_at(file, 0, "P") && isdigit((int)big(file, 1, 1)))
        return text_size(file, 2);
    if (has_at(file, 0, "\x0a\x05")) /* PCX */
        return (ImageSize){(uint16_t)(little(file, 8, 2) - little(file, 4, 2) + 1),
                           (uint16_t)(little(file, 10, 2) - little(file, 6, 2) + 1)};
    if (big(file, 0, 4) == 0x100 || big(file, 0, 4) == 0x200)
        return icon_size(file);
    return svg_size(file);
}

bool image_claimed_size(const uint8_t *bytes, size_t size, bool is_tga, ImageSize *claimed)
{
    File file = {bytes, size};
    *claimed = is_tga ? little_pair(file, 12, 2) : size_by_mark(file);
    /* SDL_image takes for SVG whatever has this in its first text, unless it knows the mark. */
    if (memmem(bytes, strnlen((const char *)bytes, MIN(size, 4096)), "<svg", 4)) {
        ImageSize drawing = svg_size(file);
        *claimed = (ImageSize){MAX(claimed->width, drawing.width), MAX(claimed->height, drawing.height)};
    }
    return claimed->width > 0 && claimed->height > 0;
}
