#include "options/parse.h"

#include "formats/common/text.h"

#include <strings.h>

/* strtod() is exact, which a stored camera needs, and the program never leaves the "C" locale. */
static bool parse_numbers(const char *text, const char *separators, double least, double most, double *values,
                          int count)
{
    for (int i = 0; i < count; i++) {
        char *end;
        text = skip_blanks(text);
        values[i] = strtod(text, &end);
        if (end == text || memchr(text, 'x', (size_t)(end - text)) ||
            !(values[i] >= least && values[i] <= most))
            return false;
        text = skip_blanks(end);
        if (i + 1 < count && !(*text && strchr(separators, *text++)))
            return false;
    }
    return *text == '\0';
}

static bool parse_counts(const Option *option, const char *text, int *counts, int count)
{
    double values[2];
    if (!parse_numbers(text, ",xX", option->least, option->most, values, count))
        return false;
    for (int i = 0; i < count; i++) {
        counts[i] = (int)values[i];
        if (counts[i] != values[i])
            return false;
    }
    return true;
}

static bool parse_color(const char *text, Double3 *color)
{
    double rgb[3];
    text = skip_blanks(text);
    if (text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6) {
        unsigned long bits = strtoul(text + 1, NULL, 16);
        for (int i = 0; i < 3; i++)
            rgb[i] = (double)(bits >> (16 - 8 * i) & 255) / 255;
    } else if (!parse_numbers(text, ",", 0, 1, rgb, 3)) {
        return false;
    }
    *color = (Double3){rgb[0], rgb[1], rgb[2]};
    return true;
}

bool part_color_parse(const char *text, Path *pattern, Paint *paint)
{
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text)
        return false;
    *pattern = path_format("%.*s", (int)(colon - text), text);
    Double3 color;
    double alpha = 1;
    if (!parse_color(colon + 1, &color)) {
        const char *last = strrchr(colon, ',');
        Path before = path_format("%.*s", last ? (int)(last - colon - 1) : 0, colon + 1);
        if (!parse_numbers((last ? last : colon) + 1, "", 0, 1, &alpha, 1) ||
            (last && !parse_color(before.text, &color)))
            return false;
        paint->fade = (float)(1 - alpha);
        if (!last)
            return true;
    }
    *paint = (Paint){true, float3_of(color), (float)(1 - alpha)};
    return true;
}

static bool parse_light(const Option *option, const char *text, Lights *lights)
{
    const char *colon = strchr(text, ':');
    if (!colon || lights->count == MAX_LIGHTS)
        return false;
    Path position = path_format("%.*s", (int)(colon - text), text);
    Optional xyz = {0};
    Light *light = &lights->items[lights->count];
    if (!parse_numbers(position.text, ",", option->least, option->most, xyz.value, 3) ||
        !parse_color(colon + 1, &light->color))
        return false;
    light->position = optional_triple(xyz);
    lights->count++;
    return true;
}

/* The word's place among the choices, in any letter case and with or without a plus; -1 if it has none. */
static int find_choice(const char *choices, Word word)
{
    for (int place = 0; *choices; place++) {
        choices += *choices == '+' && *word.start != '+';
        size_t length = strcspn(choices, "|,");
        if (length == word.length && strncasecmp(choices, word.start, length) == 0)
            return place;
        choices += length + (choices[length] != '\0');
    }
    return -1;
}

static bool parse_set(const Option *option, const char *text, unsigned *bits)
{
    *bits = strcasecmp(text, "all") == 0 ? (1u << option_value_count(option)) - 1 : 0;
    if (*bits || strcasecmp(text, "none") == 0)
        return true;
    while (*(text += strspn(text, ", \t"))) {
        Word word = {text, strcspn(text, ", \t")};
        int place = find_choice(option->form, word);
        if (place < 0)
            return false;
        *bits |= 1u << place;
        text += word.length;
    }
    return true;
}

static bool parse_section(const Option *option, const char *text, SectionPlane *plane)
{
    Word axis = {text, strcspn(text, ":")};
    int place = find_choice(AXES, axis);
    *plane = (SectionPlane){place >= 0, (Axis)MAX(place, 0), text[axis.length] == ':', 0};
    return strcasecmp(text, "none") == 0 ||
           (plane->is_on && (!plane->has_value || parse_numbers(text + axis.length + 1, "", option->least,
                                                                option->most, &plane->value, 1)));
}

static bool parse_value(const Option *option, const char *text, void *value)
{
    Word word = {text, strlen(text)};
    int counts[2] = {0};
    Double3 color = {0};
    bool ok = false;
    switch (option->kind) {
    case VALUE_SWITCH:
        *(bool *)value = word_among(word, "true yes on 1");
        return *(bool *)value || word_among(word, "false no off 0");
    case VALUE_CHOICE:
        return (*(int *)value = find_choice(option->form, word)) >= 0;
    case VALUE_LISTED_COUNT:
        *(int *)value = (int)strtol(text, NULL, 10);
        return find_choice(option->form, word) >= 0;
    case VALUE_COUNT:
        return parse_counts(option, text, value, 1);
    case VALUE_NUMBER:
        return parse_numbers(text, "", option->least, option->most, value, 1);
    case VALUE_NUMBERS:
        return ((Optional *)value)->given =
                   parse_numbers(text, ",", option->least, option->most, ((Optional *)value)->value,
                                 option_value_count(option));
    case VALUE_COLOR:
        return parse_color(text, value);
    case VALUE_OPTIONAL_COLOR:
        ok = parse_color(text, &color);
        *(Optional *)value = optional_of(color);
        return ok;
    case VALUE_LIGHT:
        return parse_light(option, text, value);
    case VALUE_SET:
        return parse_set(option, text, value);
    case VALUE_RESOLUTION:
        ok = parse_counts(option, text, counts, 2);
        *(Resolution *)value = (Resolution){counts[0], counts[1]};
        return ok;
    case VALUE_SECTION:
        return parse_section(option, text, value);
    case VALUE_NAME:
    case VALUE_PATH:
        *(Path *)value = path_format("%s", text);
        return word.length > 0;
    case VALUE_PART_COLOR:
        return part_color_parse(text, &(Path){""}, &(Paint){0}) && names_append(value, text);
    case VALUE_PATTERN:
        return word.length > 0 && names_append(value, text);
    }
    return false;
}

static Path allowed_values(const Option *option)
{
    const char *color = "R,G,B from 0 to 1, or #rrggbb";
    switch (option->kind) {
    case VALUE_SWITCH:
        return path_format("true or false");
    case VALUE_CHOICE:
    case VALUE_LISTED_COUNT:
        return path_format("one of %s", option->form);
    case VALUE_COUNT:
        return path_format("a whole number from %.0f to %.0f", option->least, option->most);
    case VALUE_NUMBER:
        return path_format("a number from %g to %g", option->least, option->most);
    case VALUE_NUMBERS:
        return path_format("%s, each a number from %g to %g", option->form, option->least, option->most);
    case VALUE_COLOR:
    case VALUE_OPTIONAL_COLOR:
        return path_format("%s", color);
    case VALUE_LIGHT:
        return path_format("up to %d lights, each X,Y,Z: and then %s", MAX_LIGHTS, color);
    case VALUE_SET:
        return path_format("any of %s, or all, or none", option->form);
    case VALUE_RESOLUTION:
        return path_format("W,H or WxH, from 1 up to the limit of 16,384 pixels a side");
    case VALUE_SECTION:
        return path_format("one of " AXES ", and perhaps a colon and a number; or none");
    case VALUE_PATTERN:
        return path_format("a part's name, in which * and ? stand for any text and any letter");
    case VALUE_PART_COLOR:
        return path_format("a part's name, a colon, and then %s, and perhaps an alpha", color);
    case VALUE_NAME:
        return path_format("a name");
    case VALUE_PATH:
        break;
    }
    return path_format("a file's name");
}

bool option_parse(const Option *option, const char *text, Options *options, Error *error)
{
    options->given[option - OPTIONS] = true;
    if (parse_value(option, text, (char *)options + option->offset))
        return true;
    Path allowed = allowed_values(option);
    return FAIL(error, "%s: '%.200s' is not allowed; it takes %s", option->name, text, allowed.text);
}
