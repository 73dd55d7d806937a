/* Tangents for normal maps, by the rules of MikkTSpace, which glTF asks for where a file has none. */
#pragma once

#include "asset/geometry.h"

/* The tangents must be zero but for their signs. False when memory runs out. */
bool tangents_compute(const Geometry *geometry, int uv_set);
