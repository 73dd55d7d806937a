#include "base/unicode.h"

static uint32_t from_windows_1252(uint8_t byte)
{
    /* Elsewhere it agrees with Unicode. */
    static const uint16_t from_0x80[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                           0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                           0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                           0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

uint32_t utf8_next(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)*text;
    int more = (bytes[0] >= 0xc0) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t character = bytes[0] & (0x7fu >> more);
    int length = 1;
    for (; length <= more && (bytes[length] & 0xc0) == 0x80; length++)
        character = character << 6 | (bytes[length] & 0x3f);
    bool surrogate = character >= 0xd800 && character < 0xe000;
    bool valid = more > 0 && length > more && character >= least[more] && character <= 0x10ffff && !surrogate;
    *text += valid ? length : 1;
    return valid ? character : from_windows_1252(bytes[0]);
}

size_t utf8_put(uint32_t character, char *out)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    out[0] = (char)(lead[more] | character >> (6 * more));
    for (int i = 1; i <= more; i++)
        out[i] = (char)(0x80 | (character >> (6 * (more - i)) & 0x3f));
    return (size_t)more + 1;
}

bool character_is_control(uint32_t character)
{
    bool reorders_text =
        (character >= 0x202a && character <= 0x202e) || (character >= 0x2066 && character <= 0x2069);
    return character < 0x20 || (character >= 0x7f && character < 0xa0) || reorders_text;
}

void text_printable(const char *text, char *out, size_t size)
{
    size_t length = 0;
    while (*text && length + 4 < size) {
        uint32_t character = utf8_next(&text);
        length += utf8_put(character_is_control(character) ? '?' : character, out + length);
    }
    out[length] = '\0';
}
