/* Normals where faces meet at a crease. */
#pragma once

#include "mesh/fans.h"
#include "mesh/normals/packed_normal.h"

/* At each `wanted` vertex, sums only the faces that are joined by edges that bend no more than the angle with
 * this cosine. Leaves the normals of other corners as they are. False when memory runs out. */
bool split_at_creases(const Mesh *mesh, const uint32_t *welded, const atomic_bool *wanted, double cos_crease,
                      PackedNormal *normals, Pool *pool);
