/* Eye-dome lighting (Christian Boucheny's EDL), which shows the shape of a point cloud that has no colours or
 * normals: a pixel darkens by how far it lies behind its neighbours. */
#pragma once

#include "render/frame.h"

/* The neighbours are `reach` pixels away. */
void eye_dome_darken(const View *view, const Target *target, int reach, Pool *pool);
