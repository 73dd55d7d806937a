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
    FORMAT_PTX,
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
    FORMAT_STEP,
    FORMAT_IGES,
    /* These only hold one of the others. */
    FORMAT_ZIP,
    FORMAT_GZIP,
    FORMATS,
} Format;

/* By the release that first listed them in a folder. */
#define ENDINGS_OF_1_0 "obj stl ply gltf glb fbx dae 3mf 3ds off"
#define ENDINGS_OF_1_1 "xyz pts pcd las"
#define ENDINGS_OF_1_2 "ptx " STEP_ENDINGS " " IGES_ENDINGS
#define MODEL_ENDINGS ENDINGS_OF_1_0 " " ENDINGS_OF_1_1 " " ENDINGS_OF_1_2

#define CLOUD_ENDINGS "xyz pts ptx pcd las"
#define STEP_ENDINGS "step stp"
#define IGES_ENDINGS "iges igs"
#define ARRAY_ENDINGS "npy npz mat"
#define ARCHIVE_ENDINGS "zip gz"

/* Also makes a text file read as UTF-8. For what is no model, the error says what it is instead. Any zip file
 * is FORMAT_ZIP, until its entries say more. */
bool format_sniff(Source *source, Format *format, Error *error);
/* Its usual ending, such as "obj". */
const char *format_name(Format format);
/* By its content alone. */
bool file_is_model_or_material(const char *path);
