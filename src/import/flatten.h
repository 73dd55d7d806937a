#pragma once

#include "formats/import_wire.h"

#include <assimp/scene.h>

/* Puts every instance of every mesh of the node tree into one mesh, about its placement's origin.
 * The scene's material i becomes material i + 1. */
bool flatten_scene(const struct aiScene *scene, bool is_gltf, Mesh *mesh, Error *error);
