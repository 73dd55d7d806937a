/* Making a mesh's points and lines ready to draw. */
#pragma once

#include "base/pool.h"
#include "scene/geometry.h"
#include "scene/material.h"

/* Comes after clusters_build(). False when memory runs out. */
bool strokes_build(Geometry *geometry, const Mesh *mesh, const Palette *palette, Pool *pool);
