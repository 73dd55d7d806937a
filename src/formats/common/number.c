#include "formats/common/number.h"

#include <math.h>
#include <strings.h>

/* A product or quotient of two exact doubles is rounded correctly, and powers of ten are exact up to 10^22.
 */
static double times_power_of_ten(double value, int64_t exponent)
{
    static const double exact[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                   1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (exponent >= -22 && exponent <= 22)
        return exponent < 0 ? value / exact[-exponent] : value * exact[exponent];
    return value == 0 ? 0 : value * pow(10, (double)exponent);
}

inline const char *scan_decimal(const char *at, char point, double *value)
{
    /* Digits beyond these are too small to matter. */
    const uint64_t full = 100000000000000000;
    bool negative = *at == '-';
    const char *start = at += negative || *at == '+';
    uint64_t digits = 0;
    int64_t exponent = 0;
    for (; is_digit(*at); at++) {
        if (digits < full)
            digits = digits * 10 + (uint64_t)(*at - '0');
        else
            exponent++;
    }
    if (*at == point) {
        for (start++, at++; is_digit(*at); at++) {
            if (digits < full) {
                digits = digits * 10 + (uint64_t)(*at - '0');
                exponent--;
            }
        }
    }
    if (at == start)
        return NULL;
    const char *after = at + 1;
    int64_t written = 0;
    /* Fortran writes D for E. */
    if (((*at | 0x20) == 'e' || (*at | 0x20) == 'd') && scan_integer(&after, &written))
        at = after;
    double size = times_power_of_ten((double)(int64_t)digits, exponent + written);
    *value = negative ? -size : size;
    return at;
}

/* nan, -nan(ind), inf, Infinity, and Microsoft's 1.#QNAN and 1.#INF */
static bool is_not_finite(Word word)
{
    size_t sign = *word.start == '-' || *word.start == '+';
    const char *name = word.start + sign;
    return word.length >= sign + 3 && (strncasecmp(name, "nan", 3) == 0 || strncasecmp(name, "inf", 3) == 0 ||
                                       strncmp(name, "1.#", 3) == 0 || strncmp(name, "1,#", 3) == 0);
}

/* Commas separate numbers, and are no decimal commas, if one stands at a word's edge, shares a word with
 * another, or the line has a point. */
static bool commas_are_decimal(const char *line)
{
    int in_word = 0;
    for (const char *at = line; !ends_line(*at); at++) {
        in_word = is_blank(*at) ? 0 : in_word + (*at == ',');
        if (*at == '.' || in_word > 1 || (*at == ',' && !is_digit(at[1]) && at[1] != '#'))
            return false;
    }
    return true;
}

/* Everything but a plain number with a blank after it. */
static const char *scan_unusual(const char *line, const char *at, double *value, bool *decimal_commas)
{
    const char *after = at;
    Word word = scan_word(&after);
    if (is_not_finite(word)) {
        *value = NAN;
        return after;
    }
    bool decimal = memchr(word.start, ',', word.length) && commas_are_decimal(line);
    const char *end = scan_decimal(at, decimal ? ',' : '.', value);
    if (!end)
        return NULL;
    end += *end == 'f';
    if (*end == ',' || *end == ';')
        return decimal && *end == ',' ? NULL : end + 1;
    *decimal_commas |= decimal;
    return ends_word(*end) || *end == '#' ? end : NULL;
}

size_t scan_numbers(const char **at, double *values, size_t most, bool *decimal_commas)
{
    const char *line = *at;
    const char *next = skip_blanks(line);
    size_t count = 0;
    for (; count < most && !ends_line(*next); count++) {
        const char *end = scan_decimal(next, '.', &values[count]);
        if (!end || !ends_word(*end))
            end = scan_unusual(line, next, &values[count], decimal_commas);
        if (!end)
            break;
        next = skip_blanks(end);
    }
    *at = next;
    return count;
}
