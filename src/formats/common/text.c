#include "formats/common/text.h"

#include <strings.h>

/* `to` is as long as `from`, which starts with a byte that is rare in text. */
static void replace_all(char *text, size_t size, const char *from, const char *to, size_t length)
{
    const char *end = text + size;
    for (char *at = text; (at = memchr(at, from[0], (size_t)(end - at))); at++)
        if ((size_t)(end - at) >= length && memcmp(at, from, length) == 0)
            memcpy(at, to, length);
}

/* A return before a feed is just a blank; one by itself ends a line. */
static void mend_returns(char *text, size_t size)
{
    const char *end = text + size;
    for (char *at = text; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        if (at + 1 == end || (at[1] != '\n' && at[1] != '\r'))
            *at = '\n';
}

/* A comment or a name may well end in a Windows folder's backslash. */
static bool holds_data(const char *line, const char *backslash)
{
    const char *at = line;
    return !memchr(line, '#', (size_t)(backslash - line)) && !word_among(scan_word(&at), "g o usemtl newmtl");
}

static void join_lines(char *text, size_t size)
{
    if (!memchr(text, '\\', size))
        return;
    for (char *line = text; line < text + size;) {
        char *feed = memchr(line, '\n', (size_t)(text + size - line));
        char *last = feed;
        while (last > line && ends_word(*last))
            last--;
        if (*last == '\\' && holds_data(line, last)) {
            *last = ' ';
            if (feed + 1 < text + size)
                *feed = ' ';
        }
        line = feed + 1;
    }
}

void text_clean(char *text, size_t size, bool join)
{
    replace_all(text, size, "\xef\xbb\xbf", "   ", 3); /* byte-order mark */
    replace_all(text, size, "\xc2\xa0", "  ", 2);      /* no-break space */
    replace_all(text, size, "\xe2\x88\x92", "  -", 3); /* minus sign */
    replace_all(text, size, "\x1a", " ", 1);           /* end of file in DOS */
    replace_all(text, size, "\0", " ", 1);
    mend_returns(text, size);
    if (join)
        join_lines(text, size);
}

bool word_among(Word word, const char *keywords)
{
    while (*keywords) {
        size_t length = strcspn(keywords, " ");
        if (length == word.length && strncasecmp(word.start, keywords, length) == 0)
            return true;
        keywords += length + (keywords[length] == ' ');
    }
    return false;
}

Word rest_of_line(const char *at)
{
    const char *start = skip_blanks(at);
    const char *end = skip_line(start) - 1;
    while (end > start && is_blank(end[-1]))
        end--;
    bool quoted = end - start >= 2 && (*start == '"' || *start == '\'') && end[-1] == *start &&
                  !memchr(start + 1, *start, (size_t)(end - start - 2));
    return quoted ? (Word){start + 1, (size_t)(end - start - 2)} : (Word){start, (size_t)(end - start)};
}
