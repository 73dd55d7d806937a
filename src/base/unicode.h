/* UTF-8, and making text from files safe to show. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The next character, which `*text` then passes. A byte that is not UTF-8 is read as Windows-1252. */
uint32_t utf8_next(const char **text);
/* Writes 1 to 4 bytes, and says how many. */
size_t utf8_put(uint32_t character, char *out);
bool character_is_control(uint32_t character);

/* Copies text as valid UTF-8, with a '?' for each control character. Cuts it to fit. */
void text_printable(const char *text, char *out, size_t size);
