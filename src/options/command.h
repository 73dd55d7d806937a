/* The command line. */
#pragma once

#include "options/table.h"

typedef struct Command {
    Options options;
    Options defaults; /* the user's own, of which only the given ones count */
    Names inputs;
    Names companions; /* with --together, the inputs after the first */
    Names optional;   /* those of them that must never fail a batch: see inputs_expand() */
    Path style;       /* a scene file that names no model, and so applies to the other inputs; or empty */
} Command;

/* False for wrong usage. The command is to be freed either way. */
bool command_parse(Command *command, int count, char *const *arguments, Error *error);
void command_free(Command *command);

/* The options for one input: its scene's if it is one, and the command line's over them. `own_scene` is NULL,
 * or the text of the scene that a model holds. The options are to be freed either way. */
bool command_options_for(const Command *command, const char *input, const char *own_scene, Options *options,
                         Error *error);

/* The second half of that: puts the command's over those of a scene, or over the defaults. */
bool command_options_over(const Command *command, bool has_scene, Options *options, Error *error);

/* What is wrong with options taken together. */
bool options_check(const Options *options, Error *error);

static inline bool command_gives(const Command *command, const char *option)
{
    return options_give(&command->options, option);
}

static inline bool command_input_is_optional(const Command *command, size_t input)
{
    return names_find(&command->optional, names_get(&command->inputs, input)) != NO_INDEX;
}
