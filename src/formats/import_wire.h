/* What trifill-import and the viewer say to each other. Both come from one build, so structs go as they are.
 *
 *     trifill-import FORMAT FOLDER ORIGIN_X ORIGIN_Y ORIGIN_Z  < model  > arrays
 *
 * Each array is a 64-bit size in bytes, and then those bytes. The first is an error message; if it is empty,
 * those of WIRE_MESH_ARRAYS follow, and then the members of Wire. */
#pragma once

#include "formats/textures.h"

#define WIRE_MESH_ARRAYS(mesh, each)                                                                  \
    (each((mesh)->positions) && each((mesh)->normals) && each((mesh)->uvs) && each((mesh)->colors) && \
     each((mesh)->corners[CHANNEL_POSITION]) && each((mesh)->materials) && each((mesh)->polygons) &&  \
     each((mesh)->lines) && each((mesh)->points))

/* Places in the blob, which starts and ends with a zero byte. The name is terminated. */
typedef struct WireImage {
    uint64_t name, bytes, size;
} WireImage;

typedef struct WireMaterial {
    Material material;
    WireImage color, mask;
    AlphaUse alpha;
} WireMaterial;

typedef struct Wire {
    ARRAY(WireMaterial) materials;
    Bytes blob;
    Bytes loss;  /* what assimp said that it left out, if anything */
    Bytes files; /* terminated names */
} Wire;
