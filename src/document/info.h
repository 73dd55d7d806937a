/* --info and --list-parts. Both are false when memory runs out. */
#pragma once

#include "document/document.h"

bool info_print(FILE *out, const Document *document, Pool *pool);
bool parts_print(FILE *out, const Document *document);
