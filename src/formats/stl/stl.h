/* STL, which lists the corners of each triangle anew. The reader welds them into shared vertices.
 * A facet's normal is not used: it says nothing that its corners do not, and would forbid smooth shading. */
#pragma once

#include "formats/common/reader.h"

enum { STL_HEADER_SIZE = 84, STL_RECORD_SIZE = 50 };

bool stl_read_text(Reader *reader);
bool stl_read_binary(Reader *reader);

/* Whether the count in the header, in either byte order, accounts for the file's size exactly. */
bool stl_size_matches(const uint8_t header[STL_HEADER_SIZE], uint64_t size);
