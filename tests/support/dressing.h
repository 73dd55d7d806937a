/* Materials for shapes, each as the only one of its scene. These consume the mesh. */
#pragma once

#include "support/shapes.h"

/* With five maps in four textures, as glTF models have them; the glow is a fifth of its map. */
Scene shape_in_five_maps(Mesh mesh, int texture_size, Pool *pool);
Scene shape_in_cutout(Mesh mesh, Pool *pool);
/* Bent to and fro by a chain of joints along its y axis, in a clip of one second. */
Scene shape_skinned(Mesh mesh, Pool *pool);
