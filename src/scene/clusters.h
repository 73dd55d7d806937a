#pragma once

#include "scene/scene.h"

/* Fills in the scene's vertices, triangles and clusters. Frees the mesh's indices as soon as it can, since
 * this is where loading needs the most memory. False when memory runs out. */
bool clusters_build(Scene *scene, Mesh *mesh, double crease_angle, Pool *pool);
