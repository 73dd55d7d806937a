/* A file in the making, which no signal leaves behind. Where the system can, it has no name until it is
 * whole, and so survives no kill or crash either. One at a time. */
#pragma once

#include <stdbool.h>

/* Returns a descriptor for writing, or -1 and sets errno. */
int temporary_open(const char *folder);

/* Gives the file a name in its folder, in one step. False, with errno, if that fails, or if the name is taken
 * and not to be replaced. */
bool temporary_keep(const char *path, bool replace);

/* Removes the file unless it was kept. The caller closes its descriptor. */
void temporary_end(void);
