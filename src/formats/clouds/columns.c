#include "formats/clouds/columns.h"

#include "formats/clouds/fields.h"
#include "formats/common/number.h"

typedef struct Part {
    Mesh mesh;
    double promised;
    uint64_t rows;
    Flaw bad_lines, decimal_commas;
} Part;

Cloud cloud_start(Reader *reader)
{
    Cloud cloud = {.reader = reader};
    for (int meaning = 0; meaning < MEANINGS; meaning++)
        cloud.columns[meaning] = NO_COLUMN;
    return cloud;
}

void cloud_set_column(Cloud *cloud, Meaning meaning, int column)
{
    if (meaning < MEANINGS && cloud->columns[meaning] == NO_COLUMN && column < MAX_COLUMNS) {
        cloud->columns[meaning] = column;
        cloud->width = MAX(cloud->width, (size_t)column + 1);
    }
}

void cloud_offer_intensity(Cloud *cloud)
{
    if (cloud->columns[COLUMN_INTENSITY] != NO_COLUMN &&
        reader_offer_field(cloud->reader, "intensity", strlen("intensity")))
        cloud_set_column(cloud, COLUMN_FIELD, cloud->columns[COLUMN_INTENSITY]);
}

static bool has_triple(const Cloud *cloud, Meaning first)
{
    return cloud->columns[first] >= 0 && cloud->columns[first + 1] >= 0 && cloud->columns[first + 2] >= 0;
}

static bool has_colors(const Cloud *cloud)
{
    return has_triple(cloud, COLUMN_RED) || cloud->columns[COLUMN_PACKED_COLOR] >= 0;
}

static Double3 triple_of(const Cloud *cloud, const double *row, Meaning first)
{
    const int *at = cloud->columns + first;
    return (Double3){row[at[0]], row[at[1]], at[2] >= 0 ? row[at[2]] : 0};
}

static Float3 unpack_color(double value, bool is_float)
{
    uint32_t bits;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    if (!is_float && fabs(value) >= 1 && fabs(value) <= UINT32_MAX && value == floor(value))
        bits = (uint32_t)(int64_t)value;
    return (Float3){{(float)(bits >> 16 & 255), (float)(bits >> 8 & 255), (float)(bits & 255)}};
}

/* What a scanner measured at a point. Until cloud_finish(), these stand in the mesh's colours. */
typedef union Reading {
    struct {
        Float3 rgb;
        float intensity;
    };
    Color stored;
} Reading;

static double intensity_of(const Mesh *mesh, size_t point)
{
    return (Reading){.stored = mesh->colors.items[point]}.intensity;
}

bool cloud_add_row(const Cloud *cloud, const double *row, Mesh *mesh)
{
    const int *columns = cloud->columns;
    Float3 position =
        float3_of(double3_sub(triple_of(cloud, row, COLUMN_X), cloud->reader->mesh->placement.origin));
    if (cloud->gaps_are_planned && !float3_is_finite(position))
        return true;
    if (!ARRAY_PUSH(mesh->positions, position) ||
        (columns[COLUMN_FIELD] >= 0 && !ARRAY_PUSH(mesh->field, (float)row[columns[COLUMN_FIELD]])) ||
        (has_triple(cloud, COLUMN_NX) &&
         !ARRAY_PUSH(mesh->normals, float3_of(triple_of(cloud, row, COLUMN_NX)))))
        return false;
    Reading reading = {.intensity =
                           columns[COLUMN_INTENSITY] >= 0 ? (float)row[columns[COLUMN_INTENSITY]] : 0};
    if (has_triple(cloud, COLUMN_RED))
        reading.rgb = float3_of(triple_of(cloud, row, COLUMN_RED));
    else if (columns[COLUMN_PACKED_COLOR] >= 0)
        reading.rgb = unpack_color(row[columns[COLUMN_PACKED_COLOR]], cloud->color_is_float);
    else if (columns[COLUMN_INTENSITY] < 0)
        return true;
    return ARRAY_PUSH(mesh->colors, reading.stored);
}

/* A row counts as whole if it has its position. Any other field may be empty, or words. */
static size_t scan_fields(const Cloud *cloud, const char *line, double *row, size_t most,
                          bool *decimal_commas)
{
    Word fields[MAX_COLUMNS];
    size_t count = ends_line(*skip_blanks(line)) ? 0 : split_fields(line, cloud->delimiter, fields, most);
    bool has_position =
        count > 0 && (is_digit(*fields->start) || !word_among(*fields, "total totals sum mean average"));
    for (size_t i = 0; i < most; i++) {
        if (i < count && field_number(fields[i], &row[i], decimal_commas))
            continue;
        row[i] = cloud->columns[COLUMN_FIELD] == (int)i ? NAN : 0;
        for (Meaning axis = COLUMN_X; axis <= COLUMN_Z; axis++)
            has_position &= cloud->columns[axis] != (int)i;
    }
    return has_position ? most : 0;
}

size_t cloud_scan_line(const Cloud *cloud, const char *line, double *row, size_t most, bool *decimal_commas)
{
    return cloud->delimiter ? scan_fields(cloud, line, row, most, decimal_commas)
                            : scan_numbers(&line, row, most, decimal_commas);
}

static bool parse_lines(const void *context, void *part_pointer, Block block)
{
    const Cloud *cloud = context;
    Part *part = part_pointer;
    double row[MAX_COLUMNS];
    for (const char *at = block.start; at < block.end;
         at = (const char *)memchr(at, '\n', (size_t)(block.end - at)) + 1) {
        bool decimal_commas = false;
        size_t count = cloud_scan_line(cloud, at, row, cloud->width, &decimal_commas);
        const char *start = skip_blanks(at);
        if (decimal_commas)
            flaw_note(&part->decimal_commas, block_offset(block, at));
        part->rows += count == cloud->width;
        if (count == cloud->width && !cloud_add_row(cloud, row, &part->mesh))
            return false;
        if (count == 1 && cloud->promised > 0)
            part->promised += row[0];
        else if (count < cloud->width && !ends_line(start[strspn(start, ",; \t\r")]) &&
                 strncmp(start, "//", 2) != 0)
            flaw_note(&part->bad_lines, block_offset(block, at));
    }
    return true;
}

static bool parse_records(const void *context, void *part_pointer, Block block)
{
    const Cloud *cloud = context;
    Part *part = part_pointer;
    double row[MEANINGS];
    for (const char *at = block.start; at < block.end; at += cloud->record_size) {
        cloud->decode(cloud, at, row);
        if (!cloud_add_row(cloud, row, &part->mesh))
            return false;
    }
    return true;
}

/* What the merges add up, apart from what the parsing reads. */
typedef struct Gathering {
    Cloud cloud;
    Part sum;
} Gathering;

static bool merge(void *context, void *part_pointer)
{
    Gathering *gathering = context;
    Part *part = part_pointer;
    flaw_take(&gathering->sum.bad_lines, &part->bad_lines);
    flaw_take(&gathering->sum.decimal_commas, &part->decimal_commas);
    gathering->sum.promised += part->promised;
    gathering->sum.rows += part->rows;
    part->promised = 0;
    part->rows = 0;
    return reader_take(gathering->cloud.reader, &part->mesh);
}

static void free_part(void *part_pointer)
{
    Part *part = part_pointer;
    mesh_free(&part->mesh);
}

bool cloud_read_text(Cloud *cloud, uint64_t offset)
{
    static const BlockFormat format = {0, false, sizeof(Part), parse_lines, merge, free_part};
    Reader *reader = cloud->reader;
    Gathering gathering = {.cloud = *cloud};
    if (!read_blocks(reader, offset, reader->source.size, &format, &gathering))
        return false;
    const Part *sum = &gathering.sum;
    Path wanted = cloud->delimiter ? path_format("rows with numbers for x, y and z")
                                   : path_format("%zu numbers", cloud->width);
    if ((double)sum->rows < cloud->promised + sum->promised)
        return READER_FAIL(reader, "promises %.0f points, but is cut off or damaged: it has %ju",
                           cloud->promised + sum->promised, (uintmax_t)sum->rows);
    if (sum->bad_lines.count > sum->rows)
        return READER_FAIL_AT(reader, sum->bad_lines.offset, "this line and most others are not %s",
                              wanted.text);
    if (sum->bad_lines.count > 0)
        READER_WARN_AT(reader, sum->bad_lines.offset, "left out %zu lines that are not %s",
                       sum->bad_lines.count, wanted.text);
    if (sum->decimal_commas.count > 0)
        READER_WARN_AT(reader, sum->decimal_commas.offset, "read commas as decimal points");
    return true;
}

bool cloud_read_records(Cloud *cloud, uint64_t offset, uint64_t count)
{
    Reader *reader = cloud->reader;
    const BlockFormat format = {cloud->record_size, false, sizeof(Part), parse_records, merge, free_part};
    if (!reader_check_count(reader, count, "points"))
        return false;
    if (offset + count * cloud->record_size > reader->source.size)
        return READER_FAIL(reader, "the header promises %ju points, but the file is cut off at byte %ju",
                           (uintmax_t)count, (uintmax_t)reader->source.size);
    READER_EXPECT(reader, reader->mesh->positions, count);
    if (has_colors(cloud))
        READER_EXPECT(reader, reader->mesh->colors, count);
    return read_blocks(reader, offset, offset + count * cloud->record_size, &format,
                       &(Gathering){.cloud = *cloud});
}

/* Scanners differ in range, and a few glints lie far above the rest. So grey runs over two standard
 * deviations either side of the mean, and does not start at black. */
static void grey_by_intensity(Mesh *mesh)
{
    double count = 0;
    double sum = 0;
    double squares = 0;
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < mesh->colors.count; i++) {
        double value = intensity_of(mesh, i);
        if (isfinite(value)) {
            count++;
            sum += value;
            squares += value * value;
            low = MIN(low, value);
            high = MAX(high, value);
        }
    }
    if (!(high > low)) {
        ARRAY_FREE(mesh->colors);
        return;
    }
    double spread = 2 * sqrt(MAX(squares / count - sum * sum / (count * count), 0));
    low = MAX(low, sum / count - spread);
    high = MIN(high, sum / count + spread);
    for (size_t i = 0; i < mesh->colors.count; i++) {
        float grey = (float)(0.15 + 0.85 * CLAMP((intensity_of(mesh, i) - low) / (high - low), 0, 1));
        mesh->colors.items[i] = (Color){{{grey, grey, grey}}, 1};
    }
}

void cloud_finish(const Cloud *cloud)
{
    Mesh *mesh = cloud->reader->mesh;
    /* A scanner with no camera leaves all colours zero. */
    bool any = false;
    for (size_t i = 0; !any && has_colors(cloud) && i < mesh->colors.count; i++)
        any = double3_length(double3_of(mesh->colors.items[i].rgb)) > 0;
    for (size_t i = 0; any && i < mesh->colors.count; i++)
        mesh->colors.items[i].alpha = 1;
    if (any)
        mesh_scale_colors(mesh, !has_triple(cloud, COLUMN_RED), false);
    else
        grey_by_intensity(mesh);
}
