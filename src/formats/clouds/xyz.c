/* These files seldom say what their columns mean, so that is told from their first lines. */
#include "formats/clouds/clouds.h"
#include "formats/clouds/columns.h"
#include "formats/common/number.h"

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
static void guess_columns(Cloud *cloud, const Survey *survey)
{
    size_t first = 3;
    size_t end = survey->width;
    set_triple(cloud, COLUMN_X, 0);
    if (end >= 6 && survey->unit[end - 3] &&
        (survey->not_primary[end - 3] || end >= 9 || path_has_ending(cloud->reader->source.name, "xyzn"))) {
        set_triple(cloud, COLUMN_NX, end -= 3);
    } else if (end >= 6 && survey->unit[3] && survey->not_primary[3]) {
        set_triple(cloud, COLUMN_NX, 3);
        first = 6;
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

/* Such as "//X,Y,Z,R,G,B". False if it does not name x and y. */
static bool read_names(Cloud *cloud, const char *at)
{
    Cloud named = cloud_start(cloud->reader);
    for (int column = 0; *(at += strspn(at, " \t\r,;\"/#")) != '\n'; column++) {
        Word name = {at, strcspn(at, " \t\r\n,;\"")};
        cloud_set_column(&named, column_meaning(name), column);
        at += name.length;
    }
    if (named.columns[COLUMN_X] < 0 || named.columns[COLUMN_Y] < 0 || named.columns[COLUMN_Z] < 0)
        return false;
    memcpy(cloud->columns, named.columns, sizeof named.columns);
    cloud->width = named.width;
    return true;
}

/* Returns where the points start. */
static const char *survey_head(Cloud *cloud, const char *head, const char *end, Survey *survey)
{
    const char *start = NULL;
    const char *names = NULL;
    for (const char *at = head; at < end; at = skip_line(at)) {
        double row[GUESSED];
        size_t length = (size_t)(skip_line(at) - at);
        cloud->has_semicolons |=
            !ends_line(*skip_blanks(at)) && (memchr(at, ';', length) || memchr(at, '"', length));
        size_t count = cloud_scan_line(cloud, at, row, GUESSED, &(bool){false});
        if (count >= 3) {
            start = start ? start : at;
            survey_row(survey, row, count);
        } else if (!start && count == 1) {
            cloud->promised = row[0];
        } else if (!start && *skip_blanks(at) != '\n') {
            names = at;
        }
    }
    for (size_t width = 3; width <= GUESSED; width++)
        if (survey->lines_of_width[width] >= MAX(survey->lines_of_width[survey->width], 1))
            survey->width = width;
    if (start &&
        !(names && read_names(cloud, names) && (cloud->width <= survey->width || survey->width == GUESSED))) {
        memcpy(cloud->columns, cloud_start(cloud->reader).columns, sizeof cloud->columns);
        cloud->width = 0;
        guess_columns(cloud, survey);
    }
    return start;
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
    Survey survey = {0};
    const char *start = survey_head(&cloud, head, head + size, &survey);
    if (!start)
        return READER_FAIL(reader, "%s", "has no points: no line at its start is three or more numbers");
    /* A survey in map coordinates is then read only once. */
    Double3 first = {round(survey.first[0]), round(survey.first[1]), round(survey.first[2])};
    Double3 *origin = &reader->mesh->placement.origin;
    if (double3_length(*origin) == 0 && double3_length(first) > 1e5 && double3_length(first) < 1e9 &&
        cloud.columns[COLUMN_X] == 0 && cloud.columns[COLUMN_Y] == 1)
        *origin = first;
    bool ok = cloud_read_text(&cloud, (uint64_t)(start - head));
    cloud_finish(&cloud);
    return ok;
}
