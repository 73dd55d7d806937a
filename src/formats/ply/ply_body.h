/* The records of a PLY file, after its header. */
#pragma once

#include "formats/ply/ply_record.h"

bool ply_read_text(Ply *ply);
bool ply_read_binary(Ply *ply);

/* PlayCanvas's compressed Gaussian splats, as points. */
bool ply_has_packed_splats(const PlyHeader *header);
bool ply_read_packed_splats(const Ply *ply);
