#include "formats/clouds/clouds.h"
#include "formats/clouds/columns.h"
#include "formats/common/bytes.h"

/* Byte offsets of the header's fields. */
enum {
    MINOR_VERSION = 25,
    POINTS_START = 96,
    RECORD_FORMAT = 104,
    RECORD_SIZE = 105,
    OLD_COUNT = 107,
    SCALES = 131,
    OFFSETS = 155,
    BOUNDS = 179,
    OLD_HEADER_SIZE = 227,
    COUNT = 247,
    HEADER_SIZE = 255,
};

/* For each record format, its size and where it has its colour. */
static const struct {
    uint8_t size, color;
} RECORDS[] = {{20, 0}, {28, 0},  {26, 20}, {34, 28}, {57, 0}, {63, 28},
               {30, 0}, {36, 30}, {38, 30}, {59, 0},  {67, 30}};

/* A field is these bits of the two bytes at an offset, in the record formats up to 5 and in those from 6 on.
 */
typedef struct LasField {
    const char *name;
    struct {
        uint16_t offset, bits;
    } places[2];
} LasField;

static const LasField FIELDS[] = {
    {"intensity", {{12, 0xffff}, {12, 0xffff}}}, {"classification", {{15, 0x1f}, {16, 0xff}}},
    {"return_number", {{14, 0x07}, {14, 0x0f}}}, {"number_of_returns", {{14, 0x38}, {14, 0xf0}}},
    {"user_data", {{17, 0xff}, {17, 0xff}}},     {"point_source_id", {{18, 0xffff}, {20, 0xffff}}}};

typedef struct Las {
    const uint8_t *header;
    unsigned field_offset, field_bits;
} Las;

static void decode(const Cloud *cloud, const char *record, double *row)
{
    const Las *las = cloud->format;
    const uint8_t *header = las->header;
    if (las->field_bits)
        row[COLUMN_FIELD] =
            (read_u16(record + las->field_offset, false) & las->field_bits) >> __builtin_ctz(las->field_bits);
    size_t color = RECORDS[header[RECORD_FORMAT]].color;
    for (size_t i = 0; i < 3; i++) {
        row[COLUMN_X + i] =
            (int32_t)read_u32(record + 4 * i, false) * read_f64(header + SCALES + 8 * i, false) +
            read_f64(header + OFFSETS + 8 * i, false);
        row[COLUMN_RED + i] = color ? read_u16(record + color + 2 * i, false) : 0;
    }
    row[COLUMN_INTENSITY] = read_u16(record + 12, false);
    /* A point that is marked as withheld counts as deleted. LAS 1.0 has no such flag. */
    int withheld = header[RECORD_FORMAT] >= 6 ? 0x04 : 0x80;
    if (header[MINOR_VERSION] > 0 && record[15] & withheld)
        row[COLUMN_X] = NAN;
}

bool las_read(Reader *reader)
{
    uint8_t header[HEADER_SIZE] = {0};
    if (reader->source.size < OLD_HEADER_SIZE ||
        !source_read(&reader->source, 0, header, MIN(reader->source.size, sizeof header), NULL) ||
        memcmp(header, "LASF", 4) != 0)
        return READER_FAIL(reader, "%s", "does not start with a whole LAS header");
    unsigned format = header[RECORD_FORMAT];
    if (format & 0xc0)
        return READER_FAIL(reader, "%s",
                           "is LAZ, compressed LAS, which cannot be read; unpack it with laszip");
    Cloud cloud = cloud_start(reader);
    cloud.decode = decode;
    Las las = {header};
    cloud.format = &las;
    for (const LasField *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
        if (reader_offer_field(reader, field->name, strlen(field->name))) {
            las = (Las){header, field->places[format >= 6].offset, field->places[format >= 6].bits};
            cloud_set_column(&cloud, COLUMN_FIELD, COLUMN_FIELD);
        }
    }
    cloud.gaps_are_planned = true;
    cloud.record_size = read_u16(header + RECORD_SIZE, false);
    if (format >= COUNT_OF(RECORDS) || cloud.record_size < RECORDS[format].size)
        return READER_FAIL(reader, "byte %d: there is no LAS point format %u of %zu bytes", RECORD_FORMAT,
                           format, cloud.record_size);
    for (Meaning meaning = COLUMN_X; meaning <= COLUMN_BLUE; meaning++)
        cloud_set_column(&cloud, meaning, (int)meaning);
    cloud_set_column(&cloud, COLUMN_INTENSITY, COLUMN_INTENSITY);

    /* Taking the origin from the header's bounds saves reading a far-off cloud twice. If they are wrong, it
     * is read twice. */
    Double3 corner = {round(read_f64(header + BOUNDS + 8, false)),
                      round(read_f64(header + BOUNDS + 24, false)),
                      round(read_f64(header + BOUNDS + 40, false))};
    if (double3_length(reader->mesh->placement.origin) == 0 && double3_length(corner) < 1e9)
        reader->mesh->placement.origin = corner;
    uint64_t count = header[MINOR_VERSION] >= 4 ? read_u64(header + COUNT, false) : 0;
    bool ok = cloud_read_records(&cloud, read_u32(header + POINTS_START, false),
                                 count > 0 ? count : read_u32(header + OLD_COUNT, false));
    cloud_finish(&cloud);
    return ok;
}
