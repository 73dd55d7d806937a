/* A table's header says what its columns mean. Where there is none, that is told from its first rows. */
#include "formats/clouds/clouds.h"
#include "formats/clouds/fields.h"
#include "formats/clouds/header.h"
#include "formats/common/number.h"
#include "formats/sniff.h"

#include <strings.h>

enum { HEAD_SIZE = 1 << 16, GUESSED = 12 };

/* What holds in every line that was looked at. */
typedef struct Survey {
    size_t width, lines;
    size_t lines_of_width[GUESSED + 1];
    double first[GUESSED];
    bool byte[GUESSED], fraction[GUESSED], whole[GUESSED], constant[GUESSED];
    bool unit[GUESSED];        /* the triple from here on has length 1 */
    bool not_primary[GUESSED]; /* and in some line it is no corner of the colour cube */
} Survey;

static void survey_row(Survey *survey, const double *row, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (survey->lines == 0) {
            survey->first[i] = row[i];
            survey->byte[i] = survey->fraction[i] = survey->whole[i] = survey->constant[i] = survey->unit[i] =
                true;
        }
        survey->whole[i] &= row[i] >= 0 && row[i] <= 65535 && row[i] == floor(row[i]);
        survey->byte[i] &= survey->whole[i] && row[i] <= 255;
        survey->fraction[i] &= row[i] >= 0 && row[i] <= 1;
        survey->constant[i] &= row[i] == survey->first[i];
        double length = i + 2 < count ? double3_length((Double3){row[i], row[i + 1], row[i + 2]}) : 2;
        survey->unit[i] &= fabs(length - 1) < 0.01 || !(length > 0);
        for (size_t k = i; k < MIN(i + 3, count); k++)
            survey->not_primary[i] |= row[k] != 0 && row[k] != 1;
    }
    survey->lines++;
    survey->lines_of_width[count]++;
}

static bool all_three(const bool *holds)
{
    return holds[0] && holds[1] && holds[2];
}

static bool may_be_color(const Survey *survey, size_t first, size_t end)
{
    return first + 3 <= end && (all_three(survey->whole + first) || all_three(survey->fraction + first));
}

static void set_triple(Cloud *cloud, Meaning meaning, size_t first)
{
    for (int i = 0; i < 3; i++)
        cloud_set_column(cloud, meaning + (Meaning)i, (int)first + i);
}

/* After x, y and z may come intensity, colour and normal; the normal first or last. */
static void guess_columns(Cloud *cloud, const Survey *survey, size_t x)
{
    size_t first = x + 3;
    size_t end = survey->width;
    set_triple(cloud, COLUMN_X, x);
    if (end >= x + 6 && survey->unit[end - 3] &&
        (survey->not_primary[end - 3] || end >= x + 9 ||
         path_has_ending(cloud->reader->source.name, "xyzn"))) {
        set_triple(cloud, COLUMN_NX, end -= 3);
    } else if (end >= x + 6 && survey->unit[first] && survey->not_primary[first]) {
        set_triple(cloud, COLUMN_NX, first);
        first += 3;
    }
    bool last_is_extra = may_be_color(survey, first, end) && all_three(survey->byte + first) &&
                         cloud->promised == 0 && end > first + 3 && survey->constant[first + 3] &&
                         !survey->constant[first] && survey->first[first + 3] == 255;
    if (may_be_color(survey, first + 1, end) && !last_is_extra) {
        cloud_set_column(cloud, COLUMN_INTENSITY, (int)first);
        set_triple(cloud, COLUMN_RED, first + 1);
    } else if (may_be_color(survey, first, end)) {
        set_triple(cloud, COLUMN_RED, first);
    } else if (first < end) {
        cloud_set_column(cloud, COLUMN_INTENSITY, (int)first);
    }
}

/* Returns where the points start, and sets `*names` to the last line of words before them. */
static const char *survey_head(Cloud *cloud, const char *head, const char *end, Survey *survey,
                               const char **names)
{
    const char *start = NULL;
    for (const char *at = head; at < end; at = skip_line(at)) {
        double row[GUESSED];
        size_t most =
            cloud->delimiter ? split_fields(at, cloud->delimiter, (Word[GUESSED]){{0}}, GUESSED) : GUESSED;
        size_t count = cloud_scan_line(cloud, at, row, most, &(bool){false});
        if (count >= 3) {
            start = start ? start : at;
            survey_row(survey, row, count);
        } else if (!start && count == 1) {
            cloud->promised = row[0];
        } else if (!start && !ends_line(*skip_blanks(at))) {
            *names = at;
        }
    }
    for (size_t width = 3; width <= GUESSED; width++)
        if (survey->lines_of_width[width] >= MAX(survey->lines_of_width[survey->width], 1))
            survey->width = width;
    return start;
}

/* The line above the first point may be a title; or a damaged point, to which `*start` then moves; or a
 * header, which does not say which column is x. */
static bool check_line_above(Reader *reader, const char *line, uint64_t offset, size_t width,
                             const char **start)
{
    for (const char *delimiter = ",;\t "; *delimiter; delimiter++) {
        Word fields[GUESSED];
        size_t count = split_fields(line, *delimiter, fields, GUESSED);
        size_t words = 0;
        size_t numbers = 0;
        for (size_t i = 0; i < count; i++)
            *(field_number(fields[i], &(double){0}, &(bool){false}) ? &numbers : &words) +=
                fields[i].length > 0;
        *start = count == width && numbers >= 2 ? line : *start;
        if (words != width || count != width)
            continue;
        Word names = rest_of_line(line);
        if (*delimiter != ' ' && !path_has_ending(reader->source.name, CLOUD_ENDINGS " xyzn xyzrgb"))
            return READER_FAIL_AT(
                reader, offset,
                "the header '%.*s' does not name columns x, y and z, so this is no table of points",
                WORD_QUOTE(names));
        READER_WARN_AT(reader, offset,
                       "'%.*s' does not name columns x, y and z; took the first three for them",
                       WORD_QUOTE(names));
        break;
    }
    return true;
}

static const char *follow_header(Cloud *cloud, const TableHeader *header)
{
    cloud->delimiter = header->delimiter;
    for (Meaning meaning = 0; meaning < MEANINGS; meaning++)
        if (header->columns[meaning] != NO_COLUMN)
            cloud_set_column(cloud, meaning, header->columns[meaning]);
    Word first[MAX_COLUMNS];
    size_t count =
        MIN(split_fields(header->first_point, header->delimiter, first, MAX_COLUMNS), header->count);
    for (size_t i = 0; i < count; i++) {
        Word name = header->names[i];
        Meaning meaning = column_meaning(name);
        if (name.length > 0 && (meaning == MEANINGS || meaning == COLUMN_INTENSITY) &&
            (first[i].length == 0 || field_number(first[i], &(double){0}, &(bool){false})) &&
            reader_offer_field(cloud->reader, name.start, name.length))
            cloud_set_column(cloud, COLUMN_FIELD, (int)i);
    }
    Word x = header->names[header->columns[COLUMN_X]];
    if (x.length >= 4 && strncasecmp(x.start, "east", 4) == 0)
        cloud->reader->staging->up = AXIS_Z;
    return header->rows;
}

/* pandas numbers the columns that have no names, and leaves the first field empty above its index. */
static const char *skip_numbered_columns(const char *head)
{
    const char *at = skip_blanks(head);
    return strncmp(at + (*at == ','), "0,1,2", 5) == 0 && (*at == ',' || strchr(skip_line(at), '.'))
               ? skip_line(at)
               : head;
}

/* Returns where the points start; NULL after setting the error. */
static const char *find_columns(Cloud *cloud, const char *head, const char *end)
{
    Reader *reader = cloud->reader;
    TableHeader header;
    if (header_find(head, end, &header)) {
        double count;
        const char *at = head;
        cloud->promised = scan_numbers(&at, &count, 1, &(bool){false}) == 1 && ends_line(*at) ? count : 0;
        return follow_header(cloud, &header);
    }
    const char *rows = skip_numbered_columns(head);
    size_t x = 0;
    if (header_guess(rows, end, &header)) {
        cloud->delimiter = header.delimiter;
        set_triple(cloud, COLUMN_X, x = (size_t)header.columns[COLUMN_X]);
    }
    if (x > 0)
        READER_WARN(reader,
                    "has no header; took columns %zu to %zu for x, y and z, since what comes before only "
                    "names or counts the points",
                    x + 1, x + 3);
    Survey survey = {0};
    const char *names = NULL;
    const char *start = survey_head(cloud, rows, end, &survey, &names);
    if (!start) {
        (void)READER_FAIL(reader, "%s", "has no points: no line at its start is three or more numbers");
        return NULL;
    }
    guess_columns(cloud, &survey, x);
    cloud_offer_intensity(cloud);
    return !names || check_line_above(reader, names, (uint64_t)(names - head), survey.width, &start) ? start
                                                                                                     : NULL;
}

bool xyz_read(Reader *reader)
{
    char head[HEAD_SIZE + 2] = {0};
    size_t size = MIN(reader->source.size, HEAD_SIZE);
    if (!source_read(&reader->source, 0, head, size, reader->loading->error))
        return false;
    head[size] = '\n';
    text_clean(head, size + 1, false);
    while (size < reader->source.size && size > 0 && head[size - 1] != '\n')
        size--;
    Cloud cloud = cloud_start(reader);
    const char *start = find_columns(&cloud, head, head + size);
    if (!start)
        return false;
    /* A survey in map coordinates is then read only once. */
    double row[MAX_COLUMNS] = {0};
    cloud_scan_line(&cloud, start, row, cloud.width, &(bool){false});
    const int *at = cloud.columns;
    Double3 first = {round(row[at[COLUMN_X]]), round(row[at[COLUMN_Y]]), round(row[at[COLUMN_Z]])};
    Double3 *origin = &reader->mesh->placement.origin;
    if (double3_length(*origin) == 0 && double3_length(first) > 1e5 && double3_length(first) < 1e9)
        *origin = first;
    bool ok = cloud_read_text(&cloud, (uint64_t)(start - head));
    cloud_finish(&cloud);
    return ok;
}
