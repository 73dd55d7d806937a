/* Decoding one record of a PLY element into a mesh. A text file's numbers are parsed into an array of doubles
 * first, and then decoded like a binary file in which every type is double. */
#pragma once

#include "formats/ply/ply_header.h"

typedef enum PlyResult { PLY_DECODED, PLY_INCOMPLETE, PLY_BAD_COUNT, PLY_HUGE_FACE, PLY_NO_MEMORY } PlyResult;

/* The indices that faces have for their own colours and texture coordinates count within the part. */
typedef struct PlyPart {
    Mesh mesh;
    Corners corners;
    Flaw short_faces;
    Flaw bad_vertices;
    Flaw bad_indices;
    double bad_index; /* the first of them */
} PlyPart;

typedef struct Ply {
    Reader *reader;
    PlyHeader header;
    uint64_t vertex_count;
    PlyPart whole; /* the flaws of all parts */
} Ply;

/* Advances `*at` only if the record is whole. `offset` is where it is in the file, for messages. */
PlyResult ply_decode(const Ply *ply, const PlyElement *element, const char **at, const char *end,
                     uint64_t offset, PlyPart *part);

/* A shortcut for the commonest records of binary files: bare positions, and triangles. Decodes up to `most`,
 * as far as they are such and have no flaw, and returns how many. */
size_t ply_decode_plain(const Ply *ply, const PlyElement *element, const char **at, const char *end,
                        size_t most, Mesh *mesh);

/* The size in bytes of the record at `at`; 0 if it is not whole. */
size_t ply_record_size(const Ply *ply, const PlyElement *element, const char *at, const char *end);

bool ply_take_part(Ply *ply, PlyPart *part);
void ply_free_part(PlyPart *part);

/* What a result other than PLY_DECODED means. */
const char *ply_result_text(PlyResult result);
