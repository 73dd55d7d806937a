/* Leica's PTX: one scan after another. Each has ten lines of header, and then a line for every direction that
 * the scanner looked in, in the scanner's own coordinates. */
#include "formats/clouds/clouds.h"
#include "formats/clouds/columns.h"
#include "formats/common/number.h"
#include "formats/common/number_lines.h"

/* The counts of columns and rows; the scanner's position and three axes; and a matrix that says the same
 * again. */
static const uint32_t HEADER_WIDTHS[] = {1, 1, 3, 3, 3, 3, 4, 4, 4, 4};
enum { HEADER_LINES = COUNT_OF(HEADER_WIDTHS), MATRIX_LINE = 6 };

typedef struct Scan {
    Cloud cloud;
    size_t header_lines; /* that have been read */
    double points_left;
    Double3 matrix[4]; /* points are rows, so its rows are the axes and then the position */
} Scan;

bool is_ptx(const char *text, const char *end)
{
    size_t lines = 0;
    for (const char *at = text; at < end && lines < HEADER_LINES; at = skip_line(at)) {
        size_t count = scan_numbers(&at, (double[5]){0}, 5, &(bool){false});
        if ((count > 0 || !ends_line(*at)) && count != HEADER_WIDTHS[lines++])
            return false;
    }
    return lines == HEADER_LINES;
}

static bool read_header_line(Scan *scan, NumberLine line)
{
    size_t place = scan->header_lines++;
    const double *numbers = line.numbers;
    if (line.count != HEADER_WIDTHS[place] || (place < 2 && !(numbers[0] >= 0)))
        return READER_FAIL_AT(scan->cloud.reader, line.offset,
                              "line %zu of a PTX scan's header must be %u numbers", place + 1,
                              HEADER_WIDTHS[place]);
    if (place < 2)
        scan->points_left = (place == 0 ? 1 : scan->points_left) * floor(numbers[0]);
    if (place >= MATRIX_LINE)
        scan->matrix[place - MATRIX_LINE] = (Double3){numbers[0], numbers[1], numbers[2]};
    return true;
}

static bool read_point(Scan *scan, NumberLine line)
{
    Reader *reader = scan->cloud.reader;
    const double *numbers = line.numbers;
    scan->points_left--;
    if (line.count < 3)
        return READER_FAIL_AT(reader, line.offset, "%s", "a point is not three or more numbers");
    /* The scanner saw nothing that way. */
    if (numbers[0] == 0 && numbers[1] == 0 && numbers[2] == 0)
        return true;
    Double3 position = scan->matrix[3];
    for (size_t axis = 0; axis < 3; axis++)
        position = double3_step(position, scan->matrix[axis], numbers[axis]);
    double row[MEANINGS] = {position.x, position.y,
                            position.z, [COLUMN_INTENSITY] = line.count > 3 ? numbers[3] : 0};
    for (size_t i = 0; line.count >= 7 && i < 3; i++)
        row[COLUMN_RED + i] = numbers[4 + i];
    return reader_check_count(reader, reader->mesh->positions.count + 1, "points") &&
           (cloud_add_row(&scan->cloud, row, reader->mesh) || READER_FAIL_MEMORY(reader));
}

static bool deal_line(void *context, NumberLine line)
{
    Scan *scan = context;
    if (scan->header_lines == HEADER_LINES && scan->points_left == 0)
        scan->header_lines = 0;
    return scan->header_lines < HEADER_LINES ? read_header_line(scan, line) : read_point(scan, line);
}

bool ptx_read(Reader *reader)
{
    Scan scan = {cloud_start(reader)};
    for (Meaning meaning = COLUMN_X; meaning <= COLUMN_BLUE; meaning++)
        cloud_set_column(&scan.cloud, meaning, (int)meaning);
    cloud_set_column(&scan.cloud, COLUMN_INTENSITY, COLUMN_INTENSITY);
    cloud_offer_intensity(&scan.cloud);
    bool ok = read_number_lines(reader, 0, deal_line, &scan) &&
              ((scan.header_lines == HEADER_LINES && scan.points_left == 0) ||
               READER_FAIL(reader, "%s",
                           "the file is cut off: its last PTX scan has fewer lines than it promises"));
    cloud_finish(&scan.cloud);
    return ok;
}
