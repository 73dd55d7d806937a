#pragma once

#include "document/document.h"

/* Prints --info's line for a document that is read but not yet built. */
bool info_print(const Document *document, Pool *pool, Error *error);
