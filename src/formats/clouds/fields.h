/* A line of a table as its fields, by RFC 4180: an empty field is a column, and quotes protect a delimiter.
 */
#pragma once

#include "formats/common/text.h"

/* A space as the delimiter stands for any run of blanks. Fields lose their quotes and the blanks around them.
 * Returns how many there are, up to `most`. */
size_t split_fields(const char *line, char delimiter, Word *fields, size_t most);

/* False unless the whole field is one number. Sets `*decimal_comma` if it has one. */
bool field_number(Word field, double *value, bool *decimal_comma);
