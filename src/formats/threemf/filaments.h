/* The colours of a slicer's project. A triangle has the filament that it is painted in, else that of its
 * part, else that of its object, else the first. */
#pragma once

#include "formats/common/reader.h"

typedef struct Filament {
    Float3 color;
    uint32_t material; /* 0 until it is used */
} Filament;

/* Starts zeroed. */
typedef struct Filaments {
    ARRAY(Filament) list;
    Names uses;     /* each mesh and material in which it is placed, */
    Indices meshes; /* and the mesh that shows it so */
    Indices
        last_materials; /* for each of the file's meshes, 0 or what its unpainted triangles get in the end */
} Filaments;

/* These set the error if false. */
bool filaments_read(Reader *reader, Filaments *filaments);

/* Filaments count from 1. Gives material 0 for filament 0, and in a file that has none. */
bool filament_material(Reader *reader, Filaments *filaments, uint32_t filament, uint32_t *material);

/* Replaces `*mesh` by one whose unpainted triangles will have this filament: itself if it can, or else a
 * copy. */
bool filaments_place(Reader *reader, Filaments *filaments, uint32_t filament, uint32_t *mesh);
/* Once all are placed. */
void filaments_finish(const Reader *reader, const Filaments *filaments);

/* Adds a triangle as the pieces that a slicer's brush has cut it into. `tree` is its paint_color attribute.
 */
bool filaments_paint(Reader *reader, Filaments *filaments, Mesh *mesh, const Corner corners[3],
                     const char *tree, uint32_t unpainted);

void filaments_free(Filaments *filaments);
