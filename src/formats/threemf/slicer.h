/* What PrusaSlicer, Bambu Studio and OrcaSlicer say about a project's objects, in files of their own. */
#pragma once

#include "formats/common/reader.h"

/* A run of an object's triangles, in PrusaSlicer. Filaments count from 1, and 0 leaves the choice to the
 * object. */
typedef struct Volume {
    uint32_t object, first, last, filament;
    bool is_modifier; /* it is no part of the print */
} Volume;

/* What is said of an object, of one of its components, or of one of its copies in the build. */
typedef struct Note {
    uint32_t name; /* in the slicer's `names`, or NO_INDEX */
    uint32_t filament, plate;
    bool is_left_out;
} Note;

/* Starts zeroed. */
typedef struct Slicer {
    ARRAY(Volume) volumes; /* by object, and then in order */
    Names keys, names;
    ARRAY(Note) notes; /* for each key */
    bool has_negative_parts;
} Slicer;

bool slicer_read(Reader *reader, Slicer *slicer);
void slicer_free(Slicer *slicer);
/* By an object's id, and that of one of its components or NO_INDEX. */
Note slicer_note(const Slicer *slicer, uint32_t object, uint32_t component);
/* Of the object's copy with this number among the build's items, from 0. Plates count from 1, and 0 is none.
 */
uint32_t slicer_plate(const Slicer *slicer, uint32_t object, uint32_t copy);

/* The first volume that is of this object or a later one. */
size_t slicer_first_volume(const Slicer *slicer, uint32_t object);
