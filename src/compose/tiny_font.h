/* Capitals of 3 by 5 dots, for a system that has no font. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { TINY_COLUMNS = 3, TINY_ROWS = 5 };

bool tiny_font_dot(uint32_t character, int column, int row);
