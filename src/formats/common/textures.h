/* Loading the textures that a model names. Each is loaded once. One that is missing or broken costs a warning
 * and nothing else; only a limit or the end of memory is an error. */
#pragma once

#include "formats/common/reader.h"

/* A file's name, or an image held in the model under that name. An empty name means none. */
typedef struct ImageName {
    const char *name;
    const void *bytes;
    size_t size;
} ImageName;

typedef struct TextureRequest {
    const char *folder;    /* tried before the model's own; may be NULL */
    ImageName color, mask; /* the mask gives the alpha */
    AlphaUse alpha;
    bool is_normal_map; /* in a slot that other programs fill with heights, which are left out */
} TextureRequest;

/* Sets `*number` to the place that the texture will have in the palette, or to NO_INDEX. */
bool reader_texture(Reader *reader, const TextureRequest *request, uint32_t *number);
/* Likewise, and gives it to a material as `map` lays it. */
bool reader_map(Reader *reader, const TextureRequest *request, Map map, MapKind kind, Material *material);
/* Decodes them all, on all cores, and takes the broken ones out of the palette. */
bool reader_decode_textures(Reader *reader);
void reader_forget_textures(Reader *reader);

/* Adds an image that the model names to its files, whether or not it is drawn. `folder` is as above. */
void reader_note_image(Reader *reader, const char *folder, const char *name);
