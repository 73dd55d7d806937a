/* 3MF: its core, production and materials specifications, and slicers' projects. */
#pragma once

#include "formats/common/reader.h"

/* From the reader's archive. */
bool threemf_read(Reader *reader);
