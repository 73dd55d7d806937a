/* Making a mesh's points and lines ready to draw. */
#pragma once

#include "asset/geometry.h"
#include "asset/material.h"
#include "base/pool.h"

/* Comes after clusters_build(). False when memory runs out. */
bool geometry_add_points_lines(Geometry *geometry, const Mesh *mesh, const Palette *palette, Pool *pool);
