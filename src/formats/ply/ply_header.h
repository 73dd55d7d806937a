/* A PLY file's header: its elements, and what each of their properties means to us. */
#pragma once

#include "formats/common/reader.h"

typedef enum PlyType {
    PLY_I8,
    PLY_U8,
    PLY_I16,
    PLY_U16,
    PLY_I32,
    PLY_U32,
    PLY_I64,
    PLY_U64,
    PLY_F32,
    PLY_F64,
    PLY_NO_TYPE
} PlyType;

typedef enum PlyRole {
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_NX,
    PLY_NY,
    PLY_NZ,
    PLY_RED,
    PLY_GREEN,
    PLY_BLUE,
    PLY_ALPHA,
    PLY_U,
    PLY_V,
    PLY_FROM,
    PLY_TO, /* an edge's vertices */
    PLY_TEXTURE,
    PLY_OPACITY,         /* of a Gaussian splat, */
    PLY_PACKED_POSITION, /* and the mark of compressed ones */
    PLY_INDICES,
    PLY_UVS, /* the two lists */
    PLY_UNUSED,
    PLY_FIELD, /* a number that is wanted to colour by */
    PLY_ROLES,
} PlyRole;

typedef enum PlyKind { PLY_VERTEX, PLY_FACE, PLY_STRIPS, PLY_EDGE, PLY_OTHER } PlyKind;

typedef struct PlyProperty {
    PlyType type;
    PlyType count_type; /* PLY_NO_TYPE unless it is a list */
    PlyRole role;
} PlyProperty;

typedef struct PlyElement {
    char name[32];
    PlyKind kind;
    uint64_t count;
    ARRAY(PlyProperty) properties;
    unsigned roles; /* a bit for each that is used */
} PlyElement;

typedef struct PlyHeader {
    bool is_text, big_endian;
    ARRAY(PlyElement) elements;
    Names textures;
    uint64_t size;                   /* in bytes */
    bool whole_colors, whole_alphas; /* they are of an integer type */
    bool splat_colors;               /* they are the constant terms of spherical harmonics */
} PlyHeader;

/* Also checks the counts against the limits and the file's size. The header is to be freed even if false. */
bool ply_read_header(Reader *reader, PlyHeader *header);
void ply_free_header(PlyHeader *header);

static inline size_t ply_type_size(PlyType type)
{
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 0};
    return sizes[type];
}

static inline bool ply_has(const PlyElement *element, PlyRole role)
{
    return element->roles >> role & 1;
}
