/* Finding a file that another file names, after both have been moved, zipped or brought from Windows. */
#pragma once

#include "base/files/scope.h"

/* Looks for a regular file: by the name as written, with any slashes, letter case, %-escapes or code page;
 * then by ever shorter tails of it under `folder`; then in the usual folders for textures. A file outside the
 * scope counts as missing. */
bool locate_file(const Scope *scope, const char *folder, const char *name, Path *found);
/* Undoes what is only spelling: a comment after the name, quotes around it, and the escapes of a URL. */
Path locate_plain_name(const char *name);

/* A text that is the same for all the spellings of a name that locate_file() takes for one. */
Path locate_loose_name(const char *name);
