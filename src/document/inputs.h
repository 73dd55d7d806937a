/* From the names on the command line to the files to open. */
#pragma once

#include "options/command.h"

/* The model that opens when none is named. */
Path bundled_model(void);

/* Replaces each folder among the command's inputs by its models, and takes out a scene that only sets a
 * style. Leaves at least one input.
 *
 * A batch over a folder must go on working when a later release reads more kinds of file. So a folder's files
 * of the kinds that release 1.0 did not list become optional, unless there is nothing else to draw. */
bool inputs_expand(Command *command, Error *error);

/* Adds the files of a folder that have one of the endings, or with NULL its folders, in the order in which
 * people sort names. */
bool list_folder(const char *folder, const char *endings, Names *files, Error *error);
