#pragma once

#include "options/table.h"

/* The text of an option's value, which option_parse() reads back exactly. An option that can be repeated has
 * one for each `index` from 0; false when there are no more, or the option was left out. */
bool option_print(const Option *option, const Options *options, int index, Path *text);
