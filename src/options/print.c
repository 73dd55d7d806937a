#include "options/print.h"

/* With the fewest digits that give each number back. */
static Path print_numbers(const double *values, int count)
{
    Path all = {""};
    for (int i = 0; i < count; i++) {
        Path one = {""};
        for (int digits = 15; digits <= 17 && (!one.text[0] || strtod(one.text, NULL) != values[i]); digits++)
            one = path_format("%.*g", digits, values[i] + 0.0);
        all = path_format("%s%s%s", all.text, i > 0 ? "," : "", one.text);
    }
    return all;
}

static Path print_triple(Double3 triple)
{
    return print_numbers((double[]){triple.x, triple.y, triple.z}, 3);
}

static Path print_chosen(const char *choices, unsigned bits)
{
    Path all = {""};
    for (; *choices; bits >>= 1) {
        int length = (int)strcspn(choices, "|,");
        if (bits & 1)
            all = path_format("%s%s%.*s", all.text, all.text[0] ? "," : "", length, choices);
        choices += length + (choices[length] != '\0');
    }
    return all;
}

static Path print_light(const Light *light)
{
    Path position = print_triple(light->position);
    Path color = print_triple(light->color);
    return path_format("%s:%s", position.text, color.text);
}

static Path print_section(const SectionPlane *plane)
{
    Path axis = print_chosen(AXES, plane->is_on ? 1u << plane->axis : 0);
    Path value = print_numbers(&plane->value, 1);
    return plane->is_on && plane->has_value ? path_format("%s:%s", axis.text, value.text) : axis;
}

/* Empty for a value that was left out. */
static Path print_value(const Option *option, const void *value, int index)
{
    const Path nothing = {""};
    const Optional *optional = value;
    const Lights *lights = value;
    switch (option->kind) {
    case VALUE_SWITCH:
        return path_format("%s", *(const bool *)value ? "true" : "false");
    case VALUE_CHOICE:
        return print_chosen(option->form, 1u << *(const unsigned *)value);
    case VALUE_LISTED_COUNT:
    case VALUE_COUNT:
        return *(const int *)value >= option->least ? path_format("%d", *(const int *)value) : nothing;
    case VALUE_NUMBER:
        return *(const double *)value >= option->least ? print_numbers(value, 1) : nothing;
    case VALUE_NUMBERS:
    case VALUE_OPTIONAL_COLOR:
        return optional->given ? print_numbers(optional->value, option_value_count(option)) : nothing;
    case VALUE_COLOR:
        return print_triple(*(const Double3 *)value);
    case VALUE_LIGHT:
        return index < lights->count ? print_light(&lights->items[index]) : nothing;
    case VALUE_SET:
        return *(const unsigned *)value ? print_chosen(option->form, *(const unsigned *)value)
                                        : path_format("none");
    case VALUE_RESOLUTION:
        return path_format("%d,%d", ((const Resolution *)value)->width, ((const Resolution *)value)->height);
    case VALUE_SECTION:
        return print_section(value);
    case VALUE_PATTERN:
    case VALUE_PART_COLOR:
        return (size_t)index < names_count(value) ? path_format("%s", names_get(value, (size_t)index))
                                                  : nothing;
    case VALUE_NAME:
    case VALUE_PATH:
        break;
    }
    return *(const Path *)value;
}

bool option_print(const Option *option, const Options *options, int index, Path *text)
{
    *text = print_value(option, (const char *)options + option->offset, index);
    return text->text[0] != '\0' &&
           (index == 0 || option->kind == VALUE_LIGHT || option->kind == VALUE_PATTERN);
}
