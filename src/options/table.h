/* The one list of options, behind the command line, --help, scene files, the man page and completion. */
#pragma once

#include "options/options.h"

/* Options of the groups before GROUP_RUN describe a scene; the rest say what to do with it. */
typedef enum Group { GROUP_MODEL, GROUP_LIGHT, GROUP_PICTURE, GROUP_CAMERA, GROUP_RUN, GROUPS } Group;

#define AXES "+X|-X|+Y|-Y|+Z|-Z"

typedef enum ValueKind {
    VALUE_SWITCH,         /* bool */
    VALUE_CHOICE,         /* an enum in the order of `form`, which is "a|b|c" */
    VALUE_LISTED_COUNT,   /* an int, one of `form` */
    VALUE_COUNT,          /* an int from `least` to `most` */
    VALUE_NUMBER,         /* a double, likewise */
    VALUE_NUMBERS,        /* an Optional of as many as `form` has, likewise */
    VALUE_COLOR,          /* Double3 */
    VALUE_OPTIONAL_COLOR, /* Optional */
    VALUE_LIGHT,          /* adds to Lights */
    VALUE_SET,            /* an unsigned, with a bit for each of `form`, which is "a,b,c" */
    VALUE_RESOLUTION,
    VALUE_SECTION,
    VALUE_PATH,
    VALUE_NAME,       /* a Path that is no file's */
    VALUE_PATTERN,    /* adds to Names */
    VALUE_PART_COLOR, /* likewise, if part_color_parse() takes it */
} ValueKind;

typedef struct Option {
    const char *name;
    Group group;
    ValueKind kind;
    size_t offset, size; /* in Options */
    const char *form;
    const char *help;
    double least, most;
    const char *overrides; /* given on the command line, it also clears this option of a scene file */
} Option;

extern const Option OPTIONS[];
extern const size_t OPTION_COUNT;
extern const char *const GROUP_TITLES[GROUPS];

/* NULL if there is none. */
const Option *option_find(const char *name, size_t length);

/* Whether the user or a scene has set this one. */
bool options_give(const Options *options, const char *name);

/* Sets the error for an unknown name, with a suggestion if one is close. `dashes` goes before names. */
bool option_fail_unknown(const char *name, size_t length, const char *dashes, Error *error);

/* How many choices or numbers the option's form lists. */
static inline int option_value_count(const Option *option)
{
    int count = 1;
    for (const char *at = option->form; *at; at++)
        count += *at == ',' || *at == '|';
    return count;
}

static inline bool option_is_list(const Option *option)
{
    return option->kind == VALUE_PATTERN || option->kind == VALUE_PART_COLOR;
}

static inline bool option_describes_scene(const Option *option)
{
    return option->group < GROUP_RUN;
}
