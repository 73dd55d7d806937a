#include "base/report.h"

#include "base/unicode.h"

#include <stdarg.h>
#include <stdio.h>

void report(const char *format, ...)
{
    char text[2 * MESSAGE_SIZE];
    char printable[2 * MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text_printable(text, printable, sizeof printable);
    fprintf(stderr, "trifill-view: %s\n", printable);
}

void report_warnings(const Warnings *warnings)
{
    for (size_t i = 0; i < warnings->listed.count; i++) {
        char text[MESSAGE_SIZE];
        warnings_describe(warnings, i, text);
        report("warning: %s", text);
    }
}
