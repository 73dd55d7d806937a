/* assimp's materials in our terms. */
#pragma once

#include "formats/external/import_wire.h"

#include <assimp/scene.h>

/* Appends one for each of the scene's. False when memory runs out. */
bool convert_materials(const struct aiScene *scene, Wire *wire);
