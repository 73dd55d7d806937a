/* assimp's access to files. The model is standard input; any other file must be a regular one, and is sought
 * as our own readers would seek it. Each file that is opened buys time and memory in proportion to its size.
 */
#pragma once

#include "base/files/path.h"
#include "base/files/source.h"
#include "base/names.h"

#include <assimp/cfileio.h>

typedef struct Files {
    const char *folder;
    const Scope *scope;
    Source model;
    const char *model_name; /* under which assimp asks for it */
    Names opened;
    uint64_t bytes_opened;
    Bytes *names;
    Path missing; /* the last file that was not found */
} Files;

struct aiFileIO files_io(Files *files);
