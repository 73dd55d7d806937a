/* Accessors: typed arrays in buffer views. */
#pragma once

#include "formats/gltf/file.h"

typedef struct Accessor {
    const json_t *json; /* NULL if there is none, or after a fault */
    size_t count, width;
    char type; /* as read_number() takes it */
    size_t size;
    bool normalized;
    uint32_t view; /* or NO_INDEX for zeros */
    uint64_t offset, stride;
    const float *decoded; /* in place of the view */
} Accessor;

/* Which elements to read: `count` from `first` on; or, if `picked`, those at so many places after it, all
 * within `span`. */
typedef struct Selection {
    size_t first, count;
    const uint32_t *picked;
    size_t span;
} Selection;

/* The one that a member names, checked against its view. Its elements must have from `least` to `most`
 * numbers. */
Accessor gltf_accessor(Gltf *gltf, const json_t *object, const char *key, size_t least, size_t most);

static inline Selection all_of(const Accessor *accessor)
{
    return (Selection){.count = accessor->count, .span = accessor->count};
}

/* Claims room for so many numbers. Any number of primitives may name one accessor, and one with no view is
 * zeros that cost the file nothing. The two functions that allocate, below, claim by themselves. */
bool gltf_claim_numbers(Gltf *gltf, size_t count);

/* Writes elements `width` floats apart, and leaves alone what they lack of that width. */
bool gltf_read_floats(Gltf *gltf, const Accessor *accessor, Selection selection, size_t width, float *out);
/* Likewise into new memory, which the caller frees. NULL after a fault. */
float *gltf_new_floats(Gltf *gltf, const Accessor *accessor, Selection selection, size_t width);
/* Of scalars, in place of what `out` held. */
bool gltf_read_indices(Gltf *gltf, const Accessor *accessor, Indices *out);
