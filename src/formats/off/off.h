/* Geomview's OFF, as text or binary, and the looser forms that other programs write. */
#pragma once

#include "formats/common/reader.h"
#include "formats/common/text.h"

/* [ST][C][N][4][n]OFF. Some writers leave no blank before the first count. */
bool off_is_keyword(Word word);
bool off_read(Reader *reader);
