/* Files that are known, and are no model that can be read. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* These return what the file is and what to do, as the rest of a sentence that starts with its name; or NULL.
 */

/* By the clean text at its start, which is followed by a zero. */
const char *refusal_by_content(const char *bytes, size_t size);
/* For when its content has told nothing. */
const char *refusal_by_ending(const char *name);
