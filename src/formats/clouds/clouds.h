/* Point clouds. */
#pragma once

#include "formats/common/reader.h"

/* XYZ, PTS and other tables of text: a line for each point. */
bool xyz_read(Reader *reader);

bool ptx_read(Reader *reader);
/* By the clean text at a file's start. */
bool is_ptx(const char *text, const char *end);
/* The Point Cloud Library's format: text, binary or compressed. */
bool pcd_read(Reader *reader);
/* ASPRS LAS 1.0 to 1.4. */
bool las_read(Reader *reader);
