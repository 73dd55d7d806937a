/* What PrusaSlicer, Bambu Studio and OrcaSlicer say about a project's objects, in files of their own. */
#pragma once

#include "formats/common/reader.h"

/* Triangles of an object that are no part of the print. */
typedef struct Modifier {
    uint32_t object, first, last;
} Modifier;

/* Starts zeroed. */
typedef struct Slicer {
    ARRAY(Modifier) modifiers; /* by object, and then in order */
    Names left_out;            /* components that are no part of it either, by slicer_key() */
    Names named, names;
    bool has_negative_parts;
} Slicer;

bool slicer_read(Reader *reader, Slicer *slicer);
void slicer_free(Slicer *slicer);
/* These take an object's id, and that of one of its components or NO_INDEX. */
bool slicer_leaves_out(const Slicer *slicer, uint32_t object, uint32_t component);
/* NULL if it gives none. */
const char *slicer_name(const Slicer *slicer, uint32_t object, uint32_t component);
/* The first modifier that is of this object or a later one. */
size_t slicer_first_modifier(const Slicer *slicer, uint32_t object);
