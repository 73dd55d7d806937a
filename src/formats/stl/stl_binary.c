#include "formats/stl/stl.h"

#include "formats/common/blocks.h"
#include "formats/common/bytes.h"
#include "mesh/weld.h"
#include "mesh/xyz.h"

#include <inttypes.h>

enum { COUNT_AT = 80, CORNERS_AT = 12, ATTRIBUTE_AT = 48, COLOR_FLAG = 0x8000 };

typedef struct Stl {
    Reader *reader;
    bool big_endian;
    bool magics; /* the header has "COLOR=", and colours follow Materialise Magics instead of VisCAM */
    Flaw not_finite;
} Stl;

typedef struct Part {
    Mesh mesh;

    Flaw not_finite;
} Part;

/* Five bits a channel. VisCAM and Magics differ in the channels' order, and in which value of the flag means
 * a colour.
 */
static bool facet_color(const Stl *stl, uint32_t attribute, Color *color)
{
    if (attribute == 0 || (attribute & COLOR_FLAG) != (stl->magics ? 0 : COLOR_FLAG))
        return false;
    float low = (float)(attribute & 31) / 31;
    float high = (float)(attribute >> 10 & 31) / 31;
    *color =
        (Color){{{stl->magics ? low : high, (float)(attribute >> 5 & 31) / 31, stl->magics ? high : low}}, 1};
    return true;
}

static bool parse_colors(const Stl *stl, Mesh *mesh, Block block)
{
    uint32_t last_attribute = 0;
    size_t corner = 0;
    for (const char *record = block.start; record < block.end; record += STL_RECORD_SIZE, corner += 3) {
        uint32_t attribute = read_u16(record + ATTRIBUTE_AT, stl->big_endian);
        Color color;
        if (!facet_color(stl, attribute, &color))
            continue;
        if (attribute != last_attribute && !ARRAY_PUSH(mesh->colors, color))
            return false;
        last_attribute = attribute;
        Indices *indices = &mesh->corners[CHANNEL_COLOR];
        if (!indices_pad(indices, corner, NO_INDEX) ||
            !indices_pad(indices, corner + 3, (uint32_t)mesh->colors.count - 1))
            return false;
    }
    return true;
}

static bool parse(const void *context, void *part_pointer, Block block)
{
    const Stl *stl = context;
    Part *part = part_pointer;
    Mesh *mesh = &part->mesh;
    size_t count = 3 * (size_t)(block.end - block.start) / STL_RECORD_SIZE;
    if (!ARRAY_RESIZE(mesh->positions, count) || !ARRAY_RESIZE(mesh->corners[CHANNEL_POSITION], count))
        return false;
    /* The file has only floats, and one near to another is subtracted from it exactly. */
    Double3 shift = stl->reader->mesh->placement.origin;
    Xyz origin = {(float)shift.x, (float)shift.y, (float)shift.z};
    bool swapped = stl->big_endian != HOST_IS_BIG_ENDIAN;
    Float3 *out = mesh->positions.items;
    for (const char *record = block.start; record < block.end; record += STL_RECORD_SIZE) {
        for (const char *at = record + CORNERS_AT; at < record + ATTRIBUTE_AT; at += sizeof *out) {
            Xyz position = (Xyz)ints_load(at);
            if (swapped)
                position = (Xyz){read_f32(at, stl->big_endian), read_f32(at + 4, stl->big_endian),
                                 read_f32(at + 8, stl->big_endian)};
            if (!xyz_is_finite(position -= origin))
                flaw_note(&part->not_finite, block_offset(block, at));
            floats_store((float *)out++, position);
        }
    }
    mesh->positions.count = weld_nearby(mesh->positions.items, count, mesh->corners[CHANNEL_POSITION].items);
    return parse_colors(stl, mesh, block);
}

static bool merge(void *context, void *part_pointer)
{
    Stl *stl = context;
    Part *part = part_pointer;
    flaw_take(&stl->not_finite, &part->not_finite);
    mesh_follow(&part->mesh, stl->reader->mesh, CHANNEL_POSITION);
    mesh_follow(&part->mesh, stl->reader->mesh, CHANNEL_COLOR);
    return reader_take(stl->reader, &part->mesh);
}

static void free_part(void *part_pointer)
{
    Part *part = part_pointer;
    mesh_free(&part->mesh);
}

static bool count_matches(const uint8_t *header, uint64_t size, bool big_endian)
{
    return STL_HEADER_SIZE + (uint64_t)STL_RECORD_SIZE * read_u32(header + COUNT_AT, big_endian) == size;
}

bool stl_size_matches(const uint8_t header[STL_HEADER_SIZE], uint64_t size)
{
    return count_matches(header, size, false) || count_matches(header, size, true);
}

/* Some writers never go back to fill in the count, and some leave bytes after the last triangle. */
static bool settle_count(Reader *reader, uint64_t *count)
{
    uint64_t body = reader->source.size - STL_HEADER_SIZE;
    uint64_t room = body / STL_RECORD_SIZE;
    if (*count > room)
        return READER_FAIL(reader,
                           "the header promises %" PRIu64
                           " triangles%s, but the file is cut off at byte %" PRIu64 ", after %" PRIu64,
                           *count, *count > MAX_ELEMENTS ? ", over the limit of 500 million" : "",
                           reader->source.size, room);
    if (*count < room && (*count == 0 || body % STL_RECORD_SIZE == 0)) {
        READER_WARN(reader,
                    "the header counts %" PRIu64 " triangles, but the file holds %" PRIu64 "; read them all",
                    *count, room);
        *count = room;
    } else if (body > *count * STL_RECORD_SIZE) {
        READER_WARN(reader, "ignored %" PRIu64 " bytes after the last triangle",
                    body - *count * STL_RECORD_SIZE);
    }
    return reader_check_count(reader, *count, "triangles");
}

bool stl_read_binary(Reader *reader)
{
    static const BlockFormat format = {STL_RECORD_SIZE, false, sizeof(Part), parse, merge, free_part};
    uint8_t header[STL_HEADER_SIZE];
    if (reader->source.size < sizeof header)
        return READER_FAIL(reader, "the file is cut off at byte %" PRIu64 ", within the STL header",
                           reader->source.size);
    if (!source_read(&reader->source, 0, header, sizeof header, reader->loading->error))
        return false;
    const uint8_t *color = memmem(header, COUNT_AT - 4, "COLOR=", 6);
    Stl stl = {reader,
               !count_matches(header, reader->source.size, false) &&
                   count_matches(header, reader->source.size, true),
               color != NULL,
               {0}};
    if (color && color[6] + color[7] + color[8] > 0) {
        Material *whole = reader->asset->palette.materials.items;
        whole->color = float3_of((Double3){color[6] / 255.0, color[7] / 255.0, color[8] / 255.0});
        whole->has_color = true;
    }
    uint64_t count = read_u32(header + COUNT_AT, stl.big_endian);
    if (!settle_count(reader, &count))
        return false;
    /* A closed mesh has half as many vertices as triangles. */
    READER_EXPECT(reader, reader->mesh->positions, count / 2);
    READER_EXPECT(reader, reader->mesh->corners[CHANNEL_POSITION], 3 * count);
    if (!read_blocks(reader, sizeof header, sizeof header + count * STL_RECORD_SIZE, &format, &stl))
        return false;
    if (stl.not_finite.count > 0)
        reader_note_flaw(reader, 0, "byte %" PRIu64 ": a vertex is not a finite number",
                         stl.not_finite.offset);
    reader->has_faces = true;
    return mesh_weld(reader->mesh, reader->loading->pool) || READER_FAIL_MEMORY(reader);
}
