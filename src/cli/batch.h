/* The commands that need no window: --info, --output and --benchmark. */
#pragma once

#include "cli/status.h"
#include "options/command.h"

static inline bool needs_no_window(const Options *options)
{
    return options->output.text[0] || options->info || options->benchmark > 0;
}

/* A model that fails does not stop the rest. */
Status batch_run(const Command *command);
