/* What goes wrong with a user's input, in words that the user can act on. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

enum { MESSAGE_SIZE = 1024, MAX_WARNINGS = 24 };

typedef struct Error {
    char text[MESSAGE_SIZE];
} Error;

PRINTF_LIKE(2) void error_set(Error *error, const char *format, ...);

/* Sets the text and is false: `return FAIL(error, ...)`. The arguments may include the old text. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, "out of memory")

typedef struct Warning {
    const char *kind;
    size_t repeats;
    char text[MESSAGE_SIZE];
} Warning;

typedef struct Warnings {
    Warning items[MAX_WARNINGS];
    size_t count;
    bool file_is_cut_off; /* one of them says so */
} Warnings;

/* Keeps one warning of a kind and counts the rest. The format, a literal, is the kind. */
PRINTF_LIKE(2) void warnings_add(Warnings *warnings, const char *format, ...);

/* The first warning of its kind, and how many followed. */
void warning_describe(const Warning *warning, char text[MESSAGE_SIZE]);
