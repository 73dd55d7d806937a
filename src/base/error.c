#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void error_set(Error *error, const char *format, ...)
{
    Error fresh;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.text, sizeof fresh.text, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void warnings_add(Warnings *warnings, const char *format, ...)
{
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].kind, format) == 0) {
            warnings->items[i].repeats++;
            return;
        }
    }
    if (warnings->count == MAX_WARNINGS)
        return;
    Warning *warning = &warnings->items[warnings->count++];
    warning->kind = format;
    warning->repeats = 0;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->text, sizeof warning->text, format, arguments);
    va_end(arguments);
}

void warning_describe(const Warning *warning, char text[MESSAGE_SIZE])
{
    if (warning->repeats > 0)
        snprintf(text, MESSAGE_SIZE, "%.960s (and %zu more like it)", warning->text, warning->repeats);
    else
        snprintf(text, MESSAGE_SIZE, "%s", warning->text);
}
