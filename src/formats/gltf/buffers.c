#include "formats/gltf/buffers.h"

#include "formats/common/blocks.h"

#include <meshoptimizer.h>

/* Each letter holds six bits. What is no letter of either alphabet is padding or a blank. */
static size_t decode_base64(const char *text, char *out)
{
    size_t size = 0;
    for (uint32_t bits = 0, held = 0; *text; text++) {
        int c = (unsigned char)*text;
        int value = c >= 'A' && c <= 'Z'   ? c - 'A'
                    : c >= 'a' && c <= 'z' ? c - 'a' + 26
                    : c >= '0' && c <= '9' ? c - '0' + 52
                    : c == '+' || c == '-' ? 62
                    : c == '/' || c == '_' ? 63
                                           : -1;
        if (value < 0)
            continue;
        bits = bits << 6 | (uint32_t)value;
        if ((held += 6) >= 8)
            out[size++] = (char)(bits >> (held -= 8));
    }
    return size;
}

bool gltf_data_uri(Gltf *gltf, const json_t *object, Bytes *bytes)
{
    const char *uri = gltf_text(object, "uri");
    const char *data = strncasecmp(uri, "data:", 5) == 0 ? strchr(uri, ',') : NULL;
    if (data && gltf_check_memory(gltf, ARRAY_RESERVE(*bytes, strlen(data))))
        bytes->count = decode_base64(data + 1, bytes->items);
    return data != NULL;
}

/* Where a buffer's bytes are: in memory, or else in a file from `start` on. */
typedef struct Storage {
    const char *bytes;
    const Source *source;
    uint64_t start, size;
} Storage;

/* A model may have more buffers than a process may open files, so only the last one stays open. */
static Storage open_buffer(Gltf *gltf, uint32_t number)
{
    Reader *reader = gltf->reader;
    const json_t *buffer = gltf_item(gltf, "buffers", number);
    const char *uri = gltf_text(buffer, "uri");
    Bytes *bytes = &gltf->buffers[number].bytes;
    if (bytes->items || gltf_data_uri(gltf, buffer, bytes))
        return (Storage){.bytes = bytes->items, .size = bytes->count};
    if (!*uri)
        return (Storage){NULL, &reader->source, gltf->binary_start, number == 0 ? gltf->binary_size : 0};
    if (gltf->open_buffer != number + 1u) {
        source_close(&gltf->open_source);
        gltf->open_buffer = 0;
        Path where = scope_describe(&reader->scope, reader->folder.text);
        if (!reader_locate(reader, reader->folder.text, uri, &gltf->open_path))
            gltf_fail(gltf, buffer, NULL, "needs the file '%s', which was not found; looked %s", uri,
                      where.text);
        else if (gltf_check(gltf, reader_open(reader, gltf->open_path.text, &gltf->open_source,
                                              reader->loading->error)))
            gltf->open_buffer = number + 1u;
    }
    /* Opening it again would unpack it again. */
    if (reader->archive && gltf->open_buffer && gltf_claim(gltf, (double)gltf->open_source.size, "buffers") &&
        gltf_check(gltf, source_read_all(&gltf->open_source, bytes, reader->loading->error)))
        return (Storage){.bytes = bytes->items, .size = bytes->count};
    return (Storage){NULL, &gltf->open_source, 0, gltf->open_buffer ? gltf->open_source.size : 0};
}

/* Of a view, or of its meshopt extension, which has the same three members. */
static Storage open_stretch(Gltf *gltf, const json_t *stretch)
{
    uint32_t buffer = gltf_needed_index(gltf, stretch, "buffer", "buffers");
    uint64_t offset = gltf_whole(gltf, stretch, "byteOffset", 0);
    uint64_t size = gltf_whole(gltf, stretch, "byteLength", 0);
    Storage storage = gltf->failed ? (Storage){0} : open_buffer(gltf, buffer);
    if (offset + size > storage.size)
        gltf_fail(gltf, stretch, NULL, "ends at byte %ju of buffer %u, which is cut off at byte %ju",
                  (uintmax_t)(offset + size), buffer, (uintmax_t)storage.size);
    return gltf->failed ? (Storage){0}
                        : (Storage){storage.bytes, storage.source, storage.start + offset, size};
}

static bool read_storage(Gltf *gltf, Storage storage, uint64_t offset, size_t size, void *to)
{
    assert(to || size == 0 || gltf->failed);
    if (!gltf->failed && size > 0 && storage.bytes)
        memcpy(to, storage.bytes + storage.start + offset, size);
    else if (!gltf->failed && size > 0)
        gltf_check(
            gltf, read_on_all_cores(gltf->reader->loading, storage.source, storage.start + offset, to, size));
    return !gltf->failed;
}

/* The library asserts on what it cannot take. */
static bool meshopt_allows(const char *mode, const char *filter, uint64_t count, uint64_t stride)
{
    if (strcmp(mode, "ATTRIBUTES") != 0)
        return (stride == 2 || stride == 4) &&
               (strcmp(mode, "INDICES") == 0 || (strcmp(mode, "TRIANGLES") == 0 && count % 3 == 0));
    return stride > 0 && stride <= 256 && stride % 4 == 0 &&
           (!*filter || strcmp(filter, "NONE") == 0 || strcmp(filter, "EXPONENTIAL") == 0 ||
            (strcmp(filter, "OCTAHEDRAL") == 0 && stride <= 8) ||
            (strcmp(filter, "QUATERNION") == 0 && stride == 8));
}

static void decode_meshopt(Gltf *gltf, const json_t *packing, Bytes *out)
{
    /* A block of bytes that do not change takes 2 bits for 16. */
    enum { TIGHTEST = 1024 };
    const char *mode = gltf_text(packing, "mode");
    const char *filter = gltf_text(packing, "filter");
    uint64_t count = gltf_whole(gltf, packing, "count", 0);
    uint64_t stride = gltf_whole(gltf, packing, "byteStride", 0);
    Storage storage = open_stretch(gltf, packing);
    if (!meshopt_allows(mode, filter, count, stride) || count * stride > TIGHTEST * storage.size)
        gltf_fail(gltf, packing, NULL, "its mode, filter, count and stride do not go together");
    unsigned char *in = gltf->failed || !gltf_claim(gltf, (double)(count * stride), "meshopt data")
                            ? NULL
                            : memory_new(storage.size, 1);
    if (gltf_check_memory(gltf, in && ARRAY_RESIZE(*out, count * stride)) &&
        read_storage(gltf, storage, 0, storage.size, in) &&
        (*mode == 'A'   ? meshopt_decodeVertexBuffer
         : *mode == 'T' ? meshopt_decodeIndexBuffer
                        : meshopt_decodeIndexSequence)(out->items, count, stride, in, storage.size) != 0)
        gltf_fail(gltf, packing, NULL,
                  "its data is damaged, or of a newer version than this meshoptimizer reads");
    free(in);
    if (!gltf->failed && *mode == 'A' && *filter && *filter != 'N')
        (*filter == 'O'   ? meshopt_decodeFilterOct
         : *filter == 'Q' ? meshopt_decodeFilterQuat
                          : meshopt_decodeFilterExp)(out->items, count, stride);
}

/* A file may hold a view's plain bytes too, for readers that cannot decode the packed ones. */
static bool has_fallback(Gltf *gltf, const json_t *view)
{
    uint32_t buffer = gltf_index(gltf, view, "buffer", "buffers");
    return *gltf_text(gltf_item(gltf, "buffers", buffer), "uri") || (buffer == 0 && gltf->binary_size > 0);
}

static Storage open_view(Gltf *gltf, uint32_t number)
{
    const json_t *view = gltf_item(gltf, "bufferViews", number);
    const json_t *packing = gltf_extension(view, "EXT_meshopt_compression");
    packing = packing ? packing : gltf_extension(view, "KHR_meshopt_compression");
    if (gltf->failed || !packing || gltf->views[number].uses_fallback)
        return open_stretch(gltf, view);
    Decoded *decoded = &gltf->views[number];
    if (!decoded->bytes.items) {
        bool can_fall_back = has_fallback(gltf, view) && !gltf->failed;
        decode_meshopt(gltf, packing, &decoded->bytes);
        if (gltf->failed && can_fall_back) {
            gltf->failed = false;
            decoded->uses_fallback = true;
            return open_stretch(gltf, view);
        }
    }
    return (Storage){.bytes = decoded->bytes.items, .size = gltf->failed ? 0 : decoded->bytes.count};
}

bool gltf_view_holds(Gltf *gltf, uint32_t view, uint64_t offset, uint64_t size, const json_t *user)
{
    Storage storage = open_view(gltf, view);
    if (offset + size > storage.size)
        gltf_fail(gltf, user, NULL, "ends at byte %ju of buffer view %u, which has only %ju",
                  (uintmax_t)(offset + size), view, (uintmax_t)storage.size);
    return !gltf->failed;
}

bool gltf_view_read(Gltf *gltf, uint32_t view, uint64_t offset, size_t size, void *to)
{
    return read_storage(gltf, open_view(gltf, view), offset, size, to);
}

bool gltf_view_read_all(Gltf *gltf, uint32_t view, Bytes *bytes)
{
    Storage storage = open_view(gltf, view);
    return gltf_claim(gltf, (double)storage.size, "buffer views") &&
           gltf_check_memory(gltf, ARRAY_RESIZE(*bytes, storage.size)) &&
           read_storage(gltf, storage, 0, storage.size, bytes->items);
}
