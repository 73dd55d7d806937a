#include "formats/clouds/clouds.h"
#include "formats/clouds/header.h"
#include "formats/common/bytes.h"
#include "formats/common/number.h"

#include <lzf.h>

enum { HEAD_SIZE = 1 << 16, MAX_FIELDS = 256 };

typedef struct Field {
    Meaning meaning;
    char type; /* f, i or u */
    size_t size, count, offset;
    Word name;
} Field;

typedef struct Pcd {
    Field fields[MAX_FIELDS];
    size_t field_count;
    double width, height, points;
    Field used[MEANINGS]; /* with a size of 0 where there is none */
    Word encoding;
    uint64_t body;
} Pcd;

static double value_of(const Field *field, const char *at)
{
    return read_number(at, field->meaning == COLUMN_PACKED_COLOR ? 'u' : field->type, field->size, false);
}

static void decode(const Cloud *cloud, const char *record, double *row)
{
    const Pcd *pcd = cloud->format;
    for (int meaning = 0; meaning < MEANINGS; meaning++)
        if (pcd->used[meaning].size > 0)
            row[meaning] = value_of(&pcd->used[meaning], record + pcd->used[meaning].offset);
}

static void read_statement(Pcd *pcd, Word keyword, const char *at)
{
    double numbers[MAX_FIELDS] = {0};
    const char *words = at;
    size_t count = scan_numbers(&at, numbers, MAX_FIELDS, &(bool){false});
    for (size_t i = 0; i < MAX_FIELDS && !ends_line(*skip_blanks(words)); i++) {
        Word word = scan_word(&words);
        size_t whole = i < count && numbers[i] >= 0 && numbers[i] <= 65536 ? (size_t)numbers[i] : 0;
        pcd->field_count = word_among(keyword, "fields columns") ? i + 1 : pcd->field_count;
        if (word_among(keyword, "fields columns"))
            pcd->fields[i].meaning = column_meaning(pcd->fields[i].name = word);
        else if (word_is(keyword, "type"))
            pcd->fields[i].type = (char)(*word.start | 0x20);
        else if (word_is(keyword, "size"))
            pcd->fields[i].size = whole;
        else if (word_is(keyword, "count"))
            pcd->fields[i].count = whole;
    }
    if (word_among(keyword, "width height points"))
        *(word_is(keyword, "width")    ? &pcd->width
          : word_is(keyword, "height") ? &pcd->height
                                       : &pcd->points) = numbers[0];
}

/* The body may be binary, so each line is cleaned only once it is known to be the header's. */
static bool read_header(Reader *reader, Pcd *pcd, char head[HEAD_SIZE + 1])
{
    size_t size = MIN(reader->source.size, HEAD_SIZE);
    if (!source_read(&reader->source, 0, head, size, reader->loading->error))
        return false;
    for (size_t i = 0; i < MAX_FIELDS; i++)
        pcd->fields[i] = (Field){MEANINGS, 'f', 4, 1, 0};
    head[size] = '\n';
    for (size_t start = 0, end = 0; start < size; start = end + 1) {
        for (end = start;
             head[end] != '\n' && !(head[end] == '\r' && head[end + 1] != '\n' && head[end + 1] != '\r');)
            end++;
        text_clean(head + start, end + 1 - start, false);
        const char *at = head + start;
        Word keyword = scan_word(&at);
        read_statement(pcd, keyword, at);
        if (word_is(keyword, "data")) {
            pcd->encoding = scan_word(&at);
            pcd->body = MIN(end + 1, size);
            pcd->points = pcd->points > 0 ? pcd->points : pcd->width * pcd->height;
            return (pcd->points >= 0 && pcd->points < 1e18) ||
                   READER_FAIL(reader, "%s", "the header's POINTS is not a count");
        }
    }
    return READER_FAIL(reader, "%s", "the PCD header is cut off: it has no DATA line");
}

static bool lay_out_fields(Cloud *cloud, Pcd *pcd, bool is_text)
{
    size_t column = 0;
    for (Field *field = pcd->fields; field < pcd->fields + pcd->field_count; column += field++->count) {
        if (!number_type_exists(field->type, field->size))
            return READER_FAIL(cloud->reader, "field %td has an unknown TYPE or SIZE",
                               field - pcd->fields + 1);
        field->offset = cloud->record_size;
        cloud->record_size += field->size * field->count;
        if ((field->meaning == MEANINGS || field->meaning == COLUMN_INTENSITY) && field->count == 1 &&
            !word_is(field->name, "_") &&
            reader_offer_field(cloud->reader, field->name.start, field->name.length)) {
            pcd->used[COLUMN_FIELD] = *field;
            cloud_set_column(cloud, COLUMN_FIELD, is_text ? (int)MIN(column, MAX_COLUMNS) : COLUMN_FIELD);
        }
        if (field->meaning < MEANINGS && field->count > 0 && cloud->columns[field->meaning] == NO_COLUMN) {
            pcd->used[field->meaning] = *field;
            cloud_set_column(cloud, field->meaning,
                             is_text ? (int)MIN(column, MAX_COLUMNS) : (int)field->meaning);
        }
    }
    cloud->color_is_float = is_text && pcd->used[COLUMN_PACKED_COLOR].type == 'f';
    if (cloud->columns[COLUMN_X] < 0 || cloud->columns[COLUMN_Y] < 0)
        return READER_FAIL(cloud->reader, "%s", "the header's FIELDS have no x and y");
    return cloud->record_size <= BLOCK_SIZE ||
           READER_FAIL(cloud->reader, "a point of %zu bytes is too long", cloud->record_size);
}

/* LZF over one field of all points after another. */
static bool read_compressed(const Cloud *cloud, const Pcd *pcd)
{
    /* A three-byte code gives 264 bytes at most. */
    enum { TIGHTEST = 88 };
    Reader *reader = cloud->reader;
    char sizes[8] = {0};
    source_read(&reader->source, pcd->body, sizes, sizeof sizes, NULL);
    uint32_t packed = read_u32(sizes, false);
    uint32_t plain = read_u32(sizes + 4, false);
    size_t count = (size_t)pcd->points;
    if (pcd->body + sizeof sizes + packed > reader->source.size || plain > (uint64_t)packed * TIGHTEST ||
        plain < count * cloud->record_size)
        return READER_FAIL(reader, "byte %ju: the compressed data is cut off, or too short for %zu points",
                           (uintmax_t)pcd->body, count);
    Bytes in = {0};
    char *out = memory_new(plain, 1);
    bool ok = (out || READER_FAIL_MEMORY(reader)) &&
              read_window(reader, pcd->body + sizeof sizes, packed, &in) &&
              (plain == 0 || lzf_decompress(in.items, packed, out, plain) == plain ||
               READER_FAIL(reader, "%s", "the compressed data is damaged"));
    free(in.items);
    for (size_t i = 0; ok && i < count; i++) {
        double row[MEANINGS];
        for (const Field *field = pcd->used; field < pcd->used + MEANINGS; field++)
            row[field - pcd->used] =
                field->size > 0
                    ? value_of(field, out + field->offset * count + i * field->size * field->count)
                    : 0;
        ok = cloud_add_row(cloud, row, reader->mesh) || READER_FAIL_MEMORY(reader);
    }
    free(out);
    return ok;
}

bool pcd_read(Reader *reader)
{
    char head[HEAD_SIZE + 2] = {0};
    Pcd pcd = {.height = 1};
    Cloud cloud = cloud_start(reader);
    cloud.decode = decode;
    cloud.format = &pcd;
    /* A depth camera's cloud has a point for every pixel, seen or not. */
    cloud.gaps_are_planned = true;
    bool ok = read_header(reader, &pcd, head) && reader_check_count(reader, (uint64_t)pcd.points, "points") &&
              lay_out_fields(&cloud, &pcd, word_is(pcd.encoding, "ascii"));
    cloud.promised = pcd.points;
    if (ok && word_is(pcd.encoding, "ascii"))
        ok = cloud_read_text(&cloud, pcd.body);
    else if (ok && word_is(pcd.encoding, "binary"))
        ok = cloud_read_records(&cloud, pcd.body, (uint64_t)pcd.points);
    else if (ok)
        ok = word_is(pcd.encoding, "binary_compressed")
                 ? read_compressed(&cloud, &pcd)
                 : READER_FAIL(reader, "unknown PCD encoding '%.*s'", WORD_QUOTE(pcd.encoding));
    cloud_finish(&cloud);
    return ok;
}
