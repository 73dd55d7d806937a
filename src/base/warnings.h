/* What was repaired or left out while a file was read. */
#pragma once

#include "base/error.h"
#include "base/names.h"

typedef struct Warning {
    const char *kind;
    uint32_t text;   /* its number in `texts` */
    size_t unlisted; /* on the last listed warning of a kind: how many more there were */
} Warning;

/* Starts zeroed. */
typedef struct Warnings {
    ARRAY(Warning) listed;
    Names texts;          /* of every warning, listed or not */
    bool file_is_cut_off; /* one of them says so */
} Warnings;

/* Lists up to ten warnings of a kind, and counts the rest. The format, a literal, is the kind. A text that
 * was given before is ignored. */
PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);
/* Adds those of another list, kind by kind. False when memory runs out. */
bool warnings_take(Warnings *warnings, const Warnings *more);

/* The text of a listed warning. */
void warnings_describe(const Warnings *warnings, size_t number, char text[MESSAGE_SIZE]);
void warnings_free(Warnings *warnings);
