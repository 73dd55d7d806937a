#pragma once

#include "scene/scene.h"

/* Fills in the scene's vertices, triangles and clusters. False when memory runs out. */
bool clusters_build(Scene *scene, const Mesh *mesh, double crease_angle, Pool *pool);
