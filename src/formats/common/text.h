/* Reading lines and words. All text here has been through text_clean(), and ends in a line feed. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* Not terminated. */
typedef struct Word {
    const char *start;
    size_t length;
} Word;

/* For "%.*s" in a message, where a long one is cut. */
#define WORD_QUOTE(word) (int)((word).length < 60 ? (word).length : 60), (word).start

/* Undoes what editors do, and moves nothing: lines come to end in a line feed alone, and byte-order marks,
 * hard spaces and zero bytes become spaces. With `join`, a backslash at its end joins a line of data to the
 * next. */
void text_clean(char *text, size_t size, bool join);

static inline bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\r' || c == '\v' || c == '\f';
}

static inline bool is_digit(char c)
{
    return (unsigned)(c - '0') < 10;
}

static inline bool ends_word(char c)
{
    return (unsigned char)c <= ' ' && (c == '\n' || is_blank(c));
}

/* A comment ends a line too. */
static inline bool ends_line(char c)
{
    return c == '\n' || c == '#';
}

static inline const char *skip_blanks(const char *at)
{
    while ((unsigned char)*at <= ' ' && is_blank(*at))
        at++;
    return at;
}

/* The start of the next line. */
static inline const char *skip_line(const char *at)
{
    while (*at != '\n')
        at++;
    return at + 1;
}

/* Empty at the end of the line. */
static inline Word scan_word(const char **at)
{
    const char *start = *at = skip_blanks(*at);
    while (!ends_word(**at))
        ++*at;
    return (Word){start, (size_t)(*at - start)};
}

/* In any letter case; `keyword` is in lower case. */
static inline bool word_is(Word word, const char *keyword)
{
    if (word.length != strlen(keyword))
        return false;
    for (size_t i = 0; i < word.length; i++)
        if ((word.start[i] >= 'A' && word.start[i] <= 'Z' ? word.start[i] + 'a' - 'A' : word.start[i]) !=
            keyword[i])
            return false;
    return true;
}

/* Whether it is one of a list such as "red r diffuse_red". */
bool word_among(Word word, const char *keywords);

/* All that is left of the line, without blanks or quotes around it. */
Word rest_of_line(const char *at);
