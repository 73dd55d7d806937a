/* The viewer in a terminal. */
#pragma once

#include "app/viewer.h"

/* Sets the error unless it was closed. A fatal signal ends the program, once the terminal is restored. */
ViewerEnd terminal_run(const Command *command, Error *error);
