#include "base/report.h"

#include "base/unicode.h"

void report(const char *format, ...)
{
    char text[2 * MESSAGE_SIZE];
    char printable[2 * MESSAGE_SIZE];
    FORMAT_INTO(text, format);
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
