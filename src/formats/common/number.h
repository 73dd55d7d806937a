/* Numbers in text: fast, the same in every locale, and in all the spellings that programs write. */
#pragma once

#include "formats/common/text.h"

#include <stdint.h>

/* Reads up to `most` numbers, and stops before the first word that is none. Returns how many. Commas either
 * part the numbers or are all decimal commas, as the line shows; `*decimal_commas` is set if they are. */
size_t scan_numbers(const char **at, double *values, size_t most, bool *decimal_commas);

/* One plain number. Returns its end, or NULL. `point` is what parts the fraction off. */
const char *scan_decimal(const char *at, char point, double *value);

/* A whole number with an optional sign. One too large for 40 bits comes back as that large. */
static inline bool scan_integer(const char **at, int64_t *value)
{
    const int64_t huge = (int64_t)1 << 40;
    bool negative = **at == '-';
    const char *digits = *at + (negative || **at == '+');
    if (!is_digit(*digits))
        return false;
    int64_t size = 0;
    for (; is_digit(*digits); digits++)
        size = size < huge ? size * 10 + (*digits - '0') : huge;
    *value = negative ? -size : size;
    *at = digits;
    return true;
}
