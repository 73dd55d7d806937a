/* The records of a PLY file, after its header. */
#pragma once

#include "formats/ply/ply_record.h"

bool ply_read_text(Ply *ply);
bool ply_read_binary(Ply *ply);
