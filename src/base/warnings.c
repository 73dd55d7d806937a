#include "base/warnings.h"

enum { LISTED_OF_A_KIND = 10 };

void warnings_add(Warnings *warnings, const char *format, ...)
{
    char text[MESSAGE_SIZE];
    FORMAT_INTO(text, format);
    size_t fresh = names_count(&warnings->texts);
    if (names_add(&warnings->texts, text) != fresh)
        return;

    for (size_t i = 0, of_kind = 0; i < warnings->listed.count; i++) {
        Warning *warning = &warnings->listed.items[i];
        if (strcmp(warning->kind, format) == 0 && ++of_kind == LISTED_OF_A_KIND) {
            warning->unlisted++;
            return;
        }
    }
    (void)ARRAY_PUSH(warnings->listed, (Warning){format, (uint32_t)fresh, 0});
}

void warnings_describe(const Warnings *warnings, size_t number, char text[MESSAGE_SIZE])
{
    const Warning *warning = &warnings->listed.items[number];
    const char *own = names_get(&warnings->texts, warning->text);
    if (warning->unlisted > 0)
        snprintf(text, MESSAGE_SIZE, "%.960s (and %zu more like it)", own, warning->unlisted);
    else
        snprintf(text, MESSAGE_SIZE, "%s", own);
}

void warnings_free(Warnings *warnings)
{
    ARRAY_FREE(warnings->listed);
    names_free(&warnings->texts);
}

bool warnings_take(Warnings *warnings, const Warnings *more)
{
    warnings->file_is_cut_off |= more->file_is_cut_off;
    for (size_t i = 0; i < more->listed.count; i++) {
        Warning warning = more->listed.items[i];
        size_t fresh = names_count(&warnings->texts);
        warning.text = names_add(&warnings->texts, names_get(&more->texts, warning.text));
        if (warning.text == NO_INDEX || (warning.text == fresh && !ARRAY_PUSH(warnings->listed, warning)))
            return false;
    }
    return true;
}
