/* The commands that need no window: those that write pictures or print JSON. */
#pragma once

#include "cli/status.h"
#include "options/command.h"

static inline bool prints_json(const Options *options)
{
    return options->info || options->list_parts || options->benchmark > 0 || options->probe.given ||
           options->reference.text[0];
}

static inline bool needs_no_window(const Options *options)
{
    return options->output.text[0] || prints_json(options);
}

/* A model that fails does not stop the rest. */
Status batch_run(const Command *command);
