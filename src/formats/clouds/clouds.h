/* Point clouds. */
#pragma once

#include "formats/common/reader.h"

/* XYZ and PTS: a line of numbers for each point. */
bool xyz_read(Reader *reader);
/* The Point Cloud Library's format: text, binary or compressed. */
bool pcd_read(Reader *reader);
/* ASPRS LAS 1.0 to 1.4. */
bool las_read(Reader *reader);
