#include "document/json.h"

#include "base/unicode.h"

#include <stdio.h>

void json_print_text(FILE *out, const char *text)
{
    fputs(text ? "\"" : "null", out);
    if (!text)
        return;
    while (*text) {
        uint32_t character = utf8_next(&text);
        char bytes[4];
        if (character == '"' || character == '\\')
            fprintf(out, "\\%c", (int)character);
        else if (character_is_control(character) || character == 0x2028 || character == 0x2029)
            fprintf(out, "\\u%04x", character);
        else
            fwrite(bytes, 1, utf8_put(character, bytes), out);
    }
    fputc('"', out);
}

void json_print_numbers(FILE *out, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        fprintf(out, isfinite(values[i]) ? "%s%.10g" : "%snull", i == 0 ? "[" : ", ", values[i] + 0.0);
    fputs(count == 0 ? "[]" : "]", out);
}

/* With the fewest digits that give the stored float back: 0.1 and not 0.100000001. */
static void print_coordinate(FILE *out, double scale, double origin, float stored)
{
    char text[32];
    for (int digits = 6; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, origin + stored / scale);
        if ((float)((strtod(text, NULL) - origin) * scale) == stored)
            break;
    }
    fputs(isfinite(stored) ? text : "null", out);
}

void json_print_box(FILE *out, const Placement *placement, Box box)
{
    const double origin[] = {placement->origin.x, placement->origin.y, placement->origin.z};
    for (int i = 0; i < 6 && !box_is_empty(box); i++) {
        fputs(i == 0 ? "{\"min\": [" : i == 3 ? "], \"max\": [" : ", ", out);
        print_coordinate(out, placement->scale, origin[i % 3], (i < 3 ? box.low : box.high).raw[i % 3]);
    }
    fputs(box_is_empty(box) ? "null" : "]}", out);
}
