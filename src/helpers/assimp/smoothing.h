/* A 3DS file's smoothing groups. assimp keeps them to itself, and smooths faces that are in none. */
#pragma once

#include "base/files/source.h"
#include "base/names.h"

#include <assimp/scene.h>

/* For each of the scene's meshes, a group mask for each face; or nothing where the file cannot be matched.
 * NULL when memory runs out. */
Indices *read_smoothing_groups(const Source *source, const struct aiScene *scene);
