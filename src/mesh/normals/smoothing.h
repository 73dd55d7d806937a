/* Normals by smoothing groups, which some formats have in place of creases. */
#pragma once

#include "mesh/fans.h"
#include "mesh/normals/packed_normal.h"

/* Gives each corner the sum of the faces at its position that are smoothed together with its own. False when
 * memory runs out. */
bool smooth_by_groups(const Mesh *mesh, const uint32_t *welded, PackedNormal *normals, Pool *pool);
