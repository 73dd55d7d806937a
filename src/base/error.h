/* What goes wrong with a user's input, in words that the user can act on. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* In a PRINTF_LIKE function: prints its arguments into an array of chars. */
#define FORMAT_INTO(array, format)                          \
    do {                                                    \
        va_list arguments;                                  \
        va_start(arguments, format);                        \
        vsnprintf(array, sizeof(array), format, arguments); \
        va_end(arguments);                                  \
    } while (0)

enum { MESSAGE_SIZE = 1024 };

typedef struct Error {
    char text[MESSAGE_SIZE];
} Error;

PRINTF_LIKE(2) void error_set(Error *error, const char *format, ...);

/* Sets the text and is false: `return FAIL(error, ...)`. The arguments may include the old text. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
/* These also say whether the process's own memory limit is what stands in the way. */
#define FAIL_MEMORY(error) FAIL(error, "%s", memory_shortage().text)
#define FAIL_MEMORY_IN(error, file) FAIL(error, "%s: %s", file, memory_shortage().text)

/* "out of memory", and if the process has a limit, that limit and how much was needed. */
Error memory_shortage(void);
/* Says beforehand whether the process's limit leaves room for so many more bytes. */
bool memory_check_room(double bytes, Error *error);
