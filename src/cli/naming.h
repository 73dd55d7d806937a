/* The names of output files. In the pattern, {model} is the input's name, and {frame} the picture's number
 * from 0, padded with zeros so that names sort; {frame:4} pads it to four digits. */
#pragma once

#include "options/command.h"

Path output_name(const Options *options, const char *input, int frame);

/* Whether all of a model's pictures go into one GIF. */
bool writes_gif(const Options *options);

/* Takes out the optional inputs that would get the output name of another input. If there are only optional
 * ones, the rest are optional no more. False when memory runs out. */
bool drop_crowding_inputs(Command *command);

/* Whether every picture of the command gets a name of its own. */
bool output_names_check(const Command *command, Error *error);
