/* A glTF file while it is read, and taking checked values out of its JSON.
 *
 * The first fault sets the error and `failed`. After that the getters still return something harmless, so a
 * caller can take several values and then check once. */
#pragma once

#include "formats/common/reader.h"

#include <jansson.h>

typedef struct DracoAttribute {
    uint32_t id, width;
    ARRAY(float) values;
} DracoAttribute;

/* What has been decoded of a buffer view. */
typedef struct Decoded {
    bool uses_fallback; /* its meshopt data is of a kind that cannot be decoded */
    Bytes bytes;        /* by meshopt */
    Indices corners;    /* or by Draco */
    ARRAY(DracoAttribute) attributes;
} Decoded;

typedef struct Buffer {
    Bytes bytes; /* from a data URI, or out of an archive */
} Buffer;

/* Which of a primitive's TEXCOORD sets a material's maps call the first and the second; -1 for none. */
typedef struct UvSets {
    int of[UV_SETS];
} UvSets;

typedef struct Gltf {
    Reader *reader;
    json_t *root;
    bool failed;
    uint64_t binary_start, binary_size; /* of a GLB's own buffer */
    /* These have an entry for each of the file's. */
    Buffer *buffers;
    Decoded *views;
    Range *meshes;        /* in the asset, once read */
    uint32_t *nodes;      /* in the graph, or NO_INDEX */
    uint32_t variant;     /* the one that is read, or NO_INDEX */
    UvSets *uv_sets;      /* of each material, whose place in the palette is one more than its own */
    uint32_t *images;     /* for each AlphaUse, one more than the texture's place; 0 until it is asked for */
    Names image_bytes;    /* each stretch of a buffer that holds an image, */
    Indices first_images; /* and the first image that names it */
    size_t open_buffer;   /* the one that `open_source` is, plus 1 */
    Source open_source;
    Path open_path;
} Gltf;

/* Names the place in the JSON of `object`, and of its member `key` unless that is NULL. Returns false. */
PRINTF_LIKE(4) bool gltf_fail(Gltf *gltf, const json_t *object, const char *key, const char *format, ...);
/* Passes on the result of a step that sets the error itself, or of one that only needs memory. */
bool gltf_check(Gltf *gltf, bool ok);
bool gltf_check_memory(Gltf *gltf, bool ok);

/* Claims from the reader's budget, unless there was a fault already. */
bool gltf_claim(Gltf *gltf, double bytes, const char *things);

/* Of one of the root's lists, such as "nodes". */
size_t gltf_count(const Gltf *gltf, const char *list);
json_t *gltf_item(const Gltf *gltf, const char *list, size_t number);
json_t *gltf_extension(const json_t *object, const char *name);

/* A member that is missing or null gives `otherwise`. */
double gltf_number(Gltf *gltf, const json_t *object, const char *key, double otherwise);
uint64_t gltf_whole(Gltf *gltf, const json_t *object, const char *key, uint64_t otherwise);
const char *gltf_text(const json_t *object, const char *key);
/* Leaves `values` as they are, and is false, if it is missing. */
bool gltf_numbers(Gltf *gltf, const json_t *object, const char *key, double *values, size_t count);
/* A number in one of the root's lists; NO_INDEX if it is missing. */
uint32_t gltf_index(Gltf *gltf, const json_t *object, const char *key, const char *list);
/* The same, but it must be there. */
uint32_t gltf_needed_index(Gltf *gltf, const json_t *object, const char *key, const char *list);
/* An item of an array of such numbers. */
uint32_t gltf_index_at(Gltf *gltf, const json_t *array, size_t place, const char *list);
