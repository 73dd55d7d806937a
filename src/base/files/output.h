/* A file that is written whole or not at all: into a temporary neighbour, which then takes its name.
 * A device, a pipe or an open descriptor is written through instead. One output at a time. */
#pragma once

#include "base/files/path.h"

typedef enum Existing {
    EXISTING_REPLACE,
    EXISTING_KEEP, /* finishing fails if the name is taken */
} Existing;

typedef struct Output {
    FILE *stream;
    const char *name;
    Path final; /* empty if the output is written through */
    Existing existing;
} Output;

/* `path` must outlive the output. "-" is standard output. */
bool output_open(Output *output, const char *path, Existing existing, Error *error);

/* Closes the stream. Keeps the file only if it is `complete` and every write succeeded. */
bool output_finish(Output *output, bool complete, Error *error);
