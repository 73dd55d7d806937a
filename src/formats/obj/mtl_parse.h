/* The statements of MTL files. */
#pragma once

#include "formats/common/reader.h"
#include "formats/common/text.h"

typedef enum MtlMapKind {
    MTL_COLOR,
    MTL_MASK,
    MTL_EMISSION,
    MTL_METALLIC,
    MTL_ROUGHNESS,
    MTL_NORMAL,
    MTL_BUMP, /* meant for heights, but Blender and others put a normal map here */
    MTL_MAPS
} MtlMapKind;

typedef struct MtlMap {
    uint32_t name; /* in the library's `paths`, or NO_INDEX */
    Map map;
    float strength;
} MtlMap;

/* A `newmtl` and its statements. */
typedef struct Definition {
    Material material;
    uint32_t folder;
    MtlMap maps[MTL_MAPS];
    Float3 glow; /* Ke */
    bool has_dissolve, has_metallic, has_roughness, matte;
} Definition;

/* Numbers in the library's `paths`. */
typedef struct NamedImage {
    uint32_t folder, name;
} NamedImage;

typedef struct Library {
    Reader *reader;
    ARRAY(Definition) definitions;
    Names names;     /* each name as written, and loosely, */
    Indices meaning; /* and its definition */
    Names paths;
    ARRAY(NamedImage) images; /* of every kind of map, in every definition */
    bool incomplete;          /* a file is missing, which has been said */
    Names files_read;         /* their identities */
} Library;

/* A name as it may differ between two files: in letter case, spaces for underscores, or a comment after it.
 */
Path mtl_loose_name(const char *name);
/* `text` is the file at `path`, whose images are sought in `folder`, with room for one more byte. False when
 * memory runs out. */
bool mtl_parse(Library *library, const char *path, const char *folder, Bytes *text);

/* Whether a line that starts with this word belongs to a material. */
bool mtl_is_statement(Word keyword);
