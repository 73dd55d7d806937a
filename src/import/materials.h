/* assimp's materials in our terms. */
#pragma once

#include "formats/import_wire.h"

#include <assimp/scene.h>

/* Appends one for each of the scene's. False when memory runs out. */
bool convert_materials(const struct aiScene *scene, bool is_gltf, Wire *wire);

/* glTF's colours are linear; ours are as a screen shows them (sRGB). */
float linear_to_shown(float level);

/* Which set of texture coordinates the material's colour uses, and how it moves them. */
unsigned material_uv_set(const struct aiMaterial *material, struct aiUVTransform *transform);
