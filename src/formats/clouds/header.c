#include "formats/clouds/header.h"

#include "formats/clouds/fields.h"

#include <ctype.h>

static const char DELIMITERS[] = ",;\t| ";
enum { ROWS_TRIED = 16, HEADER_LINES = 200 };

static const char *const NAMES[COLUMN_FIELD] = {"x easting east px",
                                                "y northing north py",
                                                "z elevation elev height altitude alt depth pz",
                                                "r red rf",
                                                "g green gf",
                                                "b blue bf",
                                                "nx",
                                                "ny",
                                                "nz",
                                                "i intensity reflectance",
                                                "rgb rgba"};

/* The next run of letters or of digits that stands outside brackets, and says something. */
static Word next_token(const char **at, const char *end)
{
    static const char noise[] =
        "m mm cm km um nm ft in inch inches feet meter meters metre metres pos position coord coords "
        "coordinate coordinates location vertex point pt world global utm axis scalar value color colour "
        "diffuse";
    while (*at < end) {
        if (**at == '(' || **at == '[')
            while (*at < end && **at != ')' && **at != ']')
                ++*at;
        const char *start = *at;
        while (*at < end && isalnum((unsigned char)**at) && is_digit(**at) == is_digit(*start) &&
               !(*at > start && isupper((unsigned char)**at) && islower((unsigned char)(*at)[-1])))
            ++*at;
        Word token = {start, (size_t)(*at - start)};
        *at += token.length == 0 && *at < end;
        if (token.length > 0 && !word_among(token, noise))
            return token;
    }
    return (Word){0};
}

static Meaning look_up(Word word)
{
    Meaning meaning = 0;
    while (meaning < COLUMN_FIELD && !word_among(word, NAMES[meaning]))
        meaning++;
    return meaning < COLUMN_FIELD ? meaning : MEANINGS;
}

Meaning column_meaning(Word name)
{
    if (name.length == 0 || look_up(name) < MEANINGS)
        return name.length == 0 ? MEANINGS : look_up(name);
    const char *at = name.start;
    const char *end = at + name.length;
    Word first = next_token(&at, end);
    Word second = next_token(&at, end);
    if (first.length == 0 || next_token(&at, end).length > 0)
        return MEANINGS;
    if (second.length == 0)
        return look_up(first);
    /* ParaView numbers the axes. */
    unsigned axis = second.length != 1
                        ? 3
                        : (unsigned)(is_digit(*second.start) ? *second.start - '0'
                                                             : tolower((unsigned char)*second.start) - 'x');
    if (axis < 3 && word_among(first, "normal normals n"))
        return COLUMN_NX + axis;
    return axis < 3 && word_is(first, "points") ? COLUMN_X + axis : MEANINGS;
}

/* Where several names would do, such as "height" and "z", the shortest is the one. */
static bool assign_meanings(TableHeader *header)
{
    for (int meaning = 0; meaning < MEANINGS; meaning++)
        header->columns[meaning] = NO_COLUMN;
    for (size_t i = 0; i < header->count; i++) {
        Meaning meaning = column_meaning(header->names[i]);
        if (meaning < MEANINGS && (header->columns[meaning] == NO_COLUMN ||
                                   header->names[i].length < header->names[header->columns[meaning]].length))
            header->columns[meaning] = (int)i;
    }
    return header->columns[COLUMN_X] >= 0 && header->columns[COLUMN_Y] >= 0 && header->columns[COLUMN_Z] >= 0;
}

/* Between blanks, a unit in brackets belongs to the name before it. */
static void join_units(TableHeader *header)
{
    size_t kept = 0;
    for (size_t i = 0; i < header->count; i++) {
        Word name = header->names[i];
        if (kept > 0 && name.length > 0 && (*name.start == '(' || *name.start == '['))
            header->names[kept - 1].length =
                (size_t)(name.start + name.length - header->names[kept - 1].start);
        else
            header->names[kept++] = name;
    }
    header->count = kept;
}

static bool is_comment(const char *line)
{
    line = skip_blanks(line);
    return *line == '#' || *line == '%' || (line[0] == '/' && line[1] == '/');
}

static const char *next_row(const char *at, const char *end)
{
    while (at < end && (is_comment(at) || at[strspn(at, " \t\r,;|\"")] == '\n'))
        at = skip_line(at);
    return at;
}

/* Whether most of the first rows have numbers for x, y and z. Sets where the first such row is. */
static bool rows_fit(TableHeader *header, const char *rows, const char *end)
{
    int fitting = 0;
    int tried = 0;
    for (const char *at = rows; (at = next_row(at, end)) < end && tried < ROWS_TRIED;
         at = skip_line(at), tried++) {
        Word fields[MAX_COLUMNS];
        size_t count = split_fields(at, header->delimiter, fields, MAX_COLUMNS);
        bool fits = true;
        for (const int *column = header->columns; column <= header->columns + COLUMN_Z; column++)
            fits = fits && (size_t)*column < count &&
                   field_number(fields[*column], &(double){0}, &(bool){false});
        header->first_point = fits && fitting++ == 0 ? at : header->first_point;
    }
    return fitting > 0 && 2 * fitting >= tried;
}

/* Whether the first field of each row is a word, or counts up by one. */
static bool rows_are_labelled(const char *rows, const char *end, char delimiter)
{
    size_t words = 0;
    size_t counted = 0;
    size_t total = 0;
    double last = NAN;
    for (const char *at = rows; (at = next_row(at, end)) < end; at = skip_line(at), total++) {
        Word field = {at, 0};
        double value;
        split_fields(at, delimiter, &field, 1);
        words += !field_number(field, &value, &(bool){false});
        counted += value == (total == 0 ? floor(value) : last + 1);
        last = value;
    }
    return total > 0 && (words == total || counted == total);
}

static size_t row_width(const char *row, char delimiter)
{
    Word fields[MAX_COLUMNS];
    size_t count = split_fields(row, delimiter, fields, MAX_COLUMNS);
    return count - (count > 0 && fields[count - 1].length == 0);
}

/* R gives its column of row names no name. And between blanks, a name such as "Point ID" has come apart. */
static void align_names(TableHeader *header, const char *rows, const char *end, bool has_blanks_between)
{
    size_t width = row_width(rows, header->delimiter);
    size_t before =
        (size_t)MIN(MIN(header->columns[COLUMN_X], header->columns[COLUMN_Y]), header->columns[COLUMN_Z]);
    if (width == header->count + 1 && rows_are_labelled(rows, end, header->delimiter)) {
        memmove(header->names + 1, header->names, header->count++ * sizeof(Word));
        header->names[0].length = 0;
    } else if (has_blanks_between && header->count > width) {
        size_t surplus = MIN(header->count - width,
                             before - (before > 0 && rows_are_labelled(rows, end, header->delimiter)));
        memmove(header->names, header->names + surplus, (header->count -= surplus) * sizeof(Word));
    }
    assign_meanings(header);
}

/* The rows need not have the header's delimiter: COLMAP has commas in one and blanks in the other. */
static bool try_line(const char *line, const char *end, TableHeader *header)
{
    const char *rows = next_row(skip_line(line), end);
    const char *names = is_comment(line) ? line + strspn(line, " \t#/%") : line;
    for (const char *own = DELIMITERS; *own && rows < end; own++) {
        for (size_t i = 0; i < sizeof DELIMITERS; i++) {
            header->count = split_fields(names, *own, header->names, MAX_COLUMNS - 1);
            if (*own == ' ')
                join_units(header);
            if (!assign_meanings(header))
                break;
            header->delimiter = *(i == 0 ? own : &DELIMITERS[i - 1]);
            align_names(header, rows, end, *own == ' ');
            if (rows_fit(header, rows, end))
                return true;
        }
    }
    return false;
}

bool header_find(const char *text, const char *end, TableHeader *header)
{
    /* Of several, as in a title that mentions x, y and z, the one nearest to the rows. */
    bool found = false;
    int lines = 0;
    for (const char *at = text; at < end && lines++ < HEADER_LINES && !(found && at >= header->first_point);
         at = skip_line(at)) {
        TableHeader candidate;
        if (try_line(at, end, &candidate)) {
            *header = candidate;
            header->rows = next_row(skip_line(at), end);
            found = true;
        }
    }
    return found;
}

/* Three rows may count up by chance, and six numbers are a position and a colour whatever the first of them
 * does. */
static bool has_index_column(const char *rows, const char *end, char delimiter)
{
    const char *fourth = rows;
    for (int i = 0; i < 3 && fourth < end; i++)
        fourth = next_row(skip_line(fourth), end);
    size_t width = row_width(rows, delimiter);
    return fourth < end && width > 3 && width != 6 && rows_are_labelled(rows, end, delimiter);
}

bool header_guess(const char *text, const char *end, TableHeader *header)
{
    enum { MOST_LABELS = 3 };
    const char *rows = next_row(text, end);
    for (const char *delimiter = DELIMITERS; *delimiter && rows < end; delimiter++) {
        header->delimiter = *delimiter;
        for (int x = has_index_column(rows, end, *delimiter); x <= MOST_LABELS; x++) {
            for (int axis = 0; axis < 3; axis++)
                header->columns[COLUMN_X + axis] = x + axis;
            if (rows_fit(header, rows, end))
                return x > 0 || !is_blank(*delimiter) || *skip_blanks(header->first_point) == '"';
        }
    }
    return false;
}
