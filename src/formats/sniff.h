/* Telling a file's format: by its content, and only then by its ending. */
#pragma once

#include "base/source.h"

typedef enum Format {
    FORMAT_OBJ,
    FORMAT_STL_TEXT,
    FORMAT_STL_BINARY,
    FORMAT_PLY,
    /* The rest come through assimp. */
    FORMAT_GLTF,
    FORMAT_GLB,
    FORMAT_FBX,
    FORMAT_COLLADA,
    FORMAT_3MF,
    FORMAT_3DS,
    FORMAT_OFF,
    FORMATS,
} Format;

#define MODEL_ENDINGS "obj stl ply gltf glb fbx dae 3mf 3ds off"

/* Also makes a text file read as UTF-8. For what is no model, the error says what it is instead. */
bool format_sniff(Source *source, Format *format, Error *error);

/* Its usual ending, such as "obj". */
const char *format_name(Format format);

/* By its content alone. */
bool file_is_model_or_material(const char *path);
