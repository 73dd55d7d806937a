/* Meshes and points as NumPy and MATLAB store them. */
#pragma once

#include "formats/common/reader.h"

bool npy_read(Reader *reader);
/* From the reader's archive. */
bool npz_read(Reader *reader);
bool mat_read(Reader *reader);
