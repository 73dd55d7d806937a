/* Each 256 splats share a "chunk", which has the bounds of their positions, their scales, and in later files
 * their colours. A splat is four words of fractions of those: position, rotation, scale and colour. */
#include "formats/common/blocks.h"
#include "formats/common/bytes.h"
#include "formats/ply/ply_body.h"

enum { CHUNK_SPLATS = 256, SPLAT_WORDS = 4, POSITION_BOUNDS = 0, COLOR_BOUNDS = 12, CHUNK_FLOATS = 18 };

bool ply_has_packed_splats(const PlyHeader *header)
{
    for (size_t i = 0; i < header->elements.count; i++)
        if (ply_has(&header->elements.items[i], PLY_PACKED_POSITION))
            return true;
    return false;
}

static bool is_all_of_type(const PlyElement *element, PlyType type)
{
    for (size_t i = 0; i < element->properties.count; i++)
        if (element->properties.items[i].type != type ||
            element->properties.items[i].count_type != PLY_NO_TYPE)
            return false;
    return true;
}

static bool has_known_layout(const PlyHeader *header)
{
    const PlyElement *chunks = header->elements.items;
    const PlyElement *splats = chunks + 1;
    return !header->is_text && header->elements.count >= 2 && is_all_of_type(chunks, PLY_F32) &&
           (chunks->properties.count == COLOR_BOUNDS || chunks->properties.count == CHUNK_FLOATS) &&
           is_all_of_type(splats, PLY_U32) && splats->properties.count == SPLAT_WORDS &&
           splats->properties.items->role == PLY_PACKED_POSITION &&
           chunks->count * CHUNK_SPLATS >= splats->count;
}

/* `bounds` are the three lowest values and then the three highest. */
static double within(const double *bounds, int axis, uint32_t word, int shift, int bits)
{
    uint32_t largest = (1u << bits) - 1;
    return bounds[axis] + (bounds[3 + axis] - bounds[axis]) * (word >> shift & largest) / largest;
}

static bool add_splat(const Reader *reader, const double chunk[CHUNK_FLOATS], uint32_t position,
                      uint32_t color)
{
    const double *bounds = chunk + POSITION_BOUNDS;
    double xyz[] = {within(bounds, 0, position, 21, 11), within(bounds, 1, position, 11, 10),
                    within(bounds, 2, position, 0, 11)};
    Color shown = {.alpha = 1};
    for (int i = 0; i < 3; i++)
        shown.rgb.raw[i] = (float)CLAMP(within(chunk + COLOR_BOUNDS, i, color, 24 - 8 * i, 8), 0, 1);
    bool is_invisible = (color & 255) == 0;
    return is_invisible || (ARRAY_PUSH(reader->mesh->positions, reader_position(reader, xyz)) &&
                            ARRAY_PUSH(reader->mesh->colors, shown));
}

bool ply_read_packed_splats(const Ply *ply)
{
    const PlyHeader *header = &ply->header;
    if (!has_known_layout(header))
        return READER_FAIL(ply->reader, "%s",
                           "its compressed splats are laid out in an unknown way; export them uncompressed");
    size_t floats = header->elements.items[0].properties.count;
    size_t chunks_size = header->elements.items[0].count * floats * sizeof(float);
    size_t count = header->elements.items[1].count;
    Bytes body = {0};
    bool ok =
        read_window(ply->reader, header->size, chunks_size + count * SPLAT_WORDS * sizeof(uint32_t), &body);
    double chunk[CHUNK_FLOATS] = {[COLOR_BOUNDS + 3] = 1, 1, 1};
    for (size_t i = 0; ok && i < count; i++) {
        for (size_t k = 0; i % CHUNK_SPLATS == 0 && k < floats; k++)
            chunk[k] =
                read_f32(body.items + (i / CHUNK_SPLATS * floats + k) * sizeof(float), header->big_endian);
        const char *splat = body.items + chunks_size + i * SPLAT_WORDS * sizeof(uint32_t);
        ok = add_splat(ply->reader, chunk, read_u32(splat, header->big_endian),
                       read_u32(splat + 12, header->big_endian)) ||
             READER_FAIL_MEMORY(ply->reader);
    }
    free(body.items);
    return ok;
}
