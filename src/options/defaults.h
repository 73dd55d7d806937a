/* The user's own defaults for the window and the terminal. Pictures and JSON never read them. */
#pragma once

#include "base/warnings.h"
#include "options/command.h"

/* Reads trifill/defaults.trifill under $XDG_CONFIG_HOME, if it is there. A bad line costs only itself. */
void defaults_read(Command *command, Warnings *warnings);
