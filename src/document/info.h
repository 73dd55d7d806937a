/* --info and --list-parts. Both are false when memory runs out. */
#pragma once

#include "document/document.h"

bool info_print(const Document *document, Pool *pool);
bool parts_print(const Document *document);
