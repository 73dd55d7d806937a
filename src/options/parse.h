#pragma once

#include "options/table.h"
#include "scene/paint.h"

/* Sets an option from its text. The error starts with the option's name, and says what is allowed. */
bool option_parse(const Option *option, const char *text, Options *options, Error *error);

/* Takes GLOB:R,G,B[,A] or GLOB:A apart. Sets only what it says of the paint. */
bool part_color_parse(const char *text, Path *pattern, Paint *paint);
