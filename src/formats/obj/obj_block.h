/* Parsing one block of an OBJ file, which knows nothing of the blocks before it. */
#pragma once

#include "formats/common/blocks.h"
#include "formats/common/text.h"

/* A negative index counts back from the vertices so far, of which a block knows only its own. It is kept as
 * this plus the index within the block, which may be negative, until the merge. */
#define OBJ_RELATIVE 0x80000000u

typedef enum ObjFlaw {
    OBJ_BAD_VERTEX,
    OBJ_BAD_ATTRIBUTE,
    OBJ_BAD_FACE,
    OBJ_HUGE_FACE,
    OBJ_DECIMAL_COMMAS,
    OBJ_CURVES,
    OBJ_UNKNOWN,
    OBJ_FLAWS,
} ObjFlaw;

typedef enum ObjStatement {
    OBJ_USEMTL,
    OBJ_MTLLIB,
    OBJ_NEWMTL,
    OBJ_OBJECT,
    OBJ_GROUP,
    OBJ_SMOOTHING
} ObjStatement;

/* A statement that bears on what follows, and how much the block had before it. */
typedef struct ObjNaming {
    Word name;
    ObjStatement statement;
    size_t triangles, lines, points;
} ObjNaming;

/* The position index that reaches farthest, and the line that has it. */
typedef struct ObjReach {
    int64_t index;
    uint64_t offset;
} ObjReach;

typedef struct ObjPart {
    Mesh mesh;
    ARRAY(ObjNaming) namings;
    Flaw flaws[OBJ_FLAWS];
    ObjReach highest, lowest; /* the second among negative ones, within the block */
    bool has_relative;
    Indices polypaint; /* ZBrush's colours, as 0xRRGGBB */
    Corners corners;
} ObjPart;

bool obj_parse_block(const Reader *reader, ObjPart *part, Block block);
