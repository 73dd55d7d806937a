#include "formats/clouds/fields.h"

#include "formats/common/number.h"

#include <math.h>

static const char *skip_padding(const char *at, char delimiter)
{
    while (is_blank(*at) && (*at != delimiter || delimiter == ' '))
        at++;
    return at;
}

static Word trimmed(const char *start, const char *end)
{
    while (start < end && is_blank(*start))
        start++;
    while (end > start && is_blank(end[-1]))
        end--;
    return (Word){start, (size_t)(end - start)};
}

size_t split_fields(const char *line, char delimiter, Word *fields, size_t most)
{
    size_t count = 0;
    for (const char *at = skip_padding(line, delimiter); count < most; at = skip_padding(at + 1, delimiter)) {
        if (*at == '\n' && (delimiter == ' ' || count == 0))
            break;
        const char *start = at;
        const char *closing = NULL;
        /* Two quotes in a row stand for one. */
        while (*at == '"' && at[1 + strcspn(at + 1, "\"\n")] == '"')
            at = (closing = at + 1 + strcspn(at + 1, "\"\n")) + 1;
        while (*at != '\n' && *at != delimiter && !(delimiter == ' ' && is_blank(*at)))
            at++;
        fields[count++] = closing ? trimmed(start + 1, closing) : trimmed(start, at);
        if (*at == '\n')
            break;
    }
    return count;
}

/* A spreadsheet may write 1,234.5 or 1.234,5 or 1 234,5. With no fraction, only the reader could tell which.
 */
static bool grouped_number(Word field, double *value)
{
    char plain[48];
    size_t point = field.length;
    while (point > 0 && is_digit(field.start[point - 1]))
        point--;
    if (point < 2 || field.length >= sizeof plain || !strchr(".,", field.start[--point]))
        return false;
    size_t length = 0;
    for (size_t i = 0; i < field.length; i++) {
        char c = field.start[i];
        bool parts_groups = i < point && strchr(".,' ", c) && c != field.start[point] &&
                            (strspn(field.start + i + 1, "0123456789") == 3 || field.start[i + 1] == ' ');
        if (!parts_groups)
            plain[length++] = c;
    }
    plain[length] = '\0';
    return scan_decimal(plain, field.start[point], value) == plain + length;
}

bool field_number(Word field, double *value, bool *decimal_comma)
{
    const char *end = field.start + field.length;
    bool has_comma = field.length > 0 && memchr(field.start, ',', field.length);
    const char *after = field.length > 0 ? scan_decimal(field.start, has_comma ? ',' : '.', value) : NULL;
    /* A row's last number may be followed by a comment. */
    if (after &&
        (after == end || (after < end && *skip_blanks(after) == '#' && after[1] != 'Q' && after[1] != 'I'))) {
        *decimal_comma |= has_comma;
        return true;
    }
    if (grouped_number(field, value))
        return true;
    *value = NAN;
    return word_among(field, "nan -nan inf -inf");
}
