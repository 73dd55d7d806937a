#include "formats/images/png_scene.h"

#include "formats/common/bytes.h"
#include "formats/images/png_out.h"

#include <zlib.h>

enum { SIGNATURE_SIZE = 8, CHUNK_HEAD = 8, CHECKSUM_SIZE = 4, LARGEST_SCENE = 1 << 20 };

bool is_png(const Source *source)
{
    char start[SIGNATURE_SIZE];
    return source_read(source, 0, start, sizeof start, NULL) &&
           memcmp(start, "\x89PNG\r\n\x1a\n", sizeof start) == 0;
}

/* Editors and optimisers that keep the chunk may store it in any of the three kinds. */
static bool unpack(const char *kind, const char *at, const char *end, Bytes *text)
{
    bool compressed = kind[0] == 'z';
    at += compressed;
    if (kind[0] == 'i') {
        compressed = at < end && *at;
        at += 2;
        /* A language and a translated keyword. */
        for (int i = 0; i < 2 && at < end; i++)
            at += strnlen(at, (size_t)(end - at)) + 1;
    }
    if (at > end || !ARRAY_RESERVE(*text, LARGEST_SCENE + 1))
        return false;
    uLongf size = compressed ? LARGEST_SCENE : (uLongf)(end - at);
    if (!compressed)
        memcpy(text->items, at, size);
    else if (uncompress((Bytef *)text->items, &size, (const Bytef *)at, (uLong)(end - at)) != Z_OK)
        return false;
    text->count = size;
    text->items[size] = '\0';
    return true;
}

/* `offset` is that of the chunk's kind, which the checksum covers too. */
static bool read_chunk(const Source *source, uint64_t offset, size_t size, Bytes *text)
{
    size_t covered = 4 + size;
    char *chunk = size <= LARGEST_SCENE ? memory_new(covered + CHECKSUM_SIZE, 1) : NULL;
    bool ok = chunk && source_read(source, offset, chunk, covered + CHECKSUM_SIZE, NULL) &&
              crc32(0, (const Bytef *)chunk, (uInt)covered) == read_u32(chunk + covered, true) &&
              unpack(chunk, chunk + 4 + sizeof SCENE_KEYWORD, chunk + covered, text);
    free(chunk);
    return ok;
}

bool png_read_scene(const Source *source, Bytes *text, Error *error)
{
    char head[CHUNK_HEAD + sizeof SCENE_KEYWORD];
    for (uint64_t offset = SIGNATURE_SIZE; source_read(source, offset, head, sizeof head, NULL);) {
        uint32_t size = read_u32(head, true);
        const char *kind = head + 4;
        bool is_text =
            memcmp(kind, "tEXt", 4) == 0 || memcmp(kind, "iTXt", 4) == 0 || memcmp(kind, "zTXt", 4) == 0;
        if (is_text && size >= sizeof SCENE_KEYWORD &&
            memcmp(head + CHUNK_HEAD, SCENE_KEYWORD, sizeof SCENE_KEYWORD) == 0)
            return read_chunk(source, offset + 4, size, text) ||
                   FAIL(error, "%s: the scene in this picture is damaged or cut off", source->name);
        if (*kind < 'A')
            break;
        offset += (uint64_t)CHUNK_HEAD + size + CHECKSUM_SIZE;
    }
    return FAIL(
        error,
        "%s: is a PNG picture with no scene in it; only pictures that trifill-view wrote can be opened",
        source->name);
}
