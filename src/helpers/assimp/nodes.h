/* assimp's nodes and meshes in our terms. */
#pragma once

#include "formats/external/import_wire.h"

#include <assimp/scene.h>

/* All the meshes of a node become one, which nodes with the same ones share. The scene's material i becomes
 * material i + 1. `smoothing` is NULL, or from read_smoothing_groups(). */
bool convert_nodes(const struct aiScene *scene, const Indices *smoothing, Asset *asset, Wire *wire,
                   Error *error);
