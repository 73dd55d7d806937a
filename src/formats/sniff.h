/* Telling a file's format: by its content, and only then by its ending. */
#pragma once

#include "base/files/source.h"

typedef enum Format {
    FORMAT_OBJ,
    FORMAT_STL_TEXT,
    FORMAT_STL_BINARY,
    FORMAT_PLY,
    FORMAT_OFF,
    FORMAT_XYZ,
    FORMAT_PTS,
    FORMAT_PCD,
    FORMAT_LAS,
    FORMAT_NPY,
    FORMAT_NPZ,
    FORMAT_MAT,
    /* Each of those above is one mesh; the rest have nodes. */
    FORMAT_GLTF,
    FORMAT_GLB,
    FORMAT_3MF,
    FORMAT_FBX,
    FORMAT_COLLADA,
    FORMAT_3DS,
    /* These only hold one of the others. */
    FORMAT_ZIP,
    FORMAT_GZIP,
    FORMATS,
} Format;

#define MESH_ENDINGS "obj stl ply gltf glb fbx dae 3mf 3ds off"
#define CLOUD_ENDINGS "xyz pts pcd las"
#define MODEL_ENDINGS MESH_ENDINGS " " CLOUD_ENDINGS
/* Those of them that release 1.0 did not list in a folder. */
#define LATER_ENDINGS CLOUD_ENDINGS
#define ARRAY_ENDINGS "npy npz mat"
#define ARCHIVE_ENDINGS "zip gz"

/* Also makes a text file read as UTF-8. For what is no model, the error says what it is instead. Any zip file
 * is FORMAT_ZIP, until its entries say more. */
bool format_sniff(Source *source, Format *format, Error *error);
/* Its usual ending, such as "obj". */
const char *format_name(Format format);
/* By its content alone. */
bool file_is_model_or_material(const char *path);
