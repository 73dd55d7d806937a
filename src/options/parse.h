#pragma once

#include "options/table.h"

/* Sets an option from its text. The error starts with the option's name, and says what is allowed. */
bool option_parse(const Option *option, const char *text, Options *options, Error *error);
