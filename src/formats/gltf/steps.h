/* The steps of reading a glTF file, in their order. Each is false after a fault. */
#pragma once

#include "formats/gltf/file.h"

bool gltf_read_materials(Gltf *gltf);
bool gltf_decode_draco(Gltf *gltf);
bool gltf_read_nodes(Gltf *gltf);
bool gltf_read_animations(Gltf *gltf);

/* The first lists all of the file's cameras. The second gives a node of the graph the camera and the light of
 * one of the file's. */
bool gltf_read_cameras(Gltf *gltf);
void gltf_attach(Gltf *gltf, const json_t *json, uint32_t node);

/* The material that a primitive has in the variant that is read, as a number of the file's; or NO_INDEX. */
uint32_t gltf_material_of(Gltf *gltf, const json_t *primitive);

/* Reads a mesh when a node first needs it: one of the asset's for each primitive. */
Range gltf_mesh(Gltf *gltf, uint32_t number);
/* Loads a material's maps when a primitive first needs it. Returns its place in the palette. */
uint32_t gltf_material(Gltf *gltf, uint32_t number);
/* The extension of a primitive that has no plain data to fall back on, or NULL. */
const json_t *gltf_draco_of(Gltf *gltf, const json_t *primitive);
