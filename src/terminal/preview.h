#pragma once

#include "compose/composer.h"
#include "document/document.h"

/* Prints one picture on standard output, at the options' resolution or else to fit the terminal. */
bool preview_print(Composer *composer, const Document *document, bool has_resolution, Error *error);
