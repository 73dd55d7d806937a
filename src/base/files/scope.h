/* Which files may be opened under a name. That depends on who gave the name. */
#pragma once

#include "base/files/path.h"

typedef enum Trust {
    NAMED_BY_USER, /* any file, a pipe, or "-" for standard input */
    NAMED_IN_FILE, /* any regular file */
    CONFINED,      /* a regular file that lies, with links resolved, in one folder or below */
} Trust;

typedef struct Scope {
    Trust trust;
    Path folder; /* if confined: as the user wrote it, or empty if no file at all may be opened */
} Scope;

#define FROM_USER (&(const Scope){.trust = NAMED_BY_USER})
#define FROM_FILE (&(const Scope){.trust = NAMED_IN_FILE})

/* The scope of the names inside an input. Standard input and other streams have no folder. */
Scope scope_of_input(const char *input, bool is_confined);
/* Whether the path is a regular file within the scope. */
bool scope_holds(const Scope *scope, const char *path);
/* Says where files were looked for, to follow "looked". It does not betray what exists elsewhere. */
Path scope_describe(const Scope *scope, const char *folder);
