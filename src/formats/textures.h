/* Loading the textures that a model names. Each is loaded once. One that is missing or broken costs a warning
 * and nothing else; only a limit or the end of memory is an error. */
#pragma once

#include "formats/reader.h"

typedef enum AlphaUse { ALPHA_AS_FOUND, ALPHA_IGNORED, ALPHA_CUTS_OUT, ALPHA_BLENDS } AlphaUse;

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
} TextureRequest;

/* Sets `*number` to the texture's number in the palette, or to NO_INDEX. */
bool reader_texture(Reader *reader, const TextureRequest *request, uint32_t *number);

/* Adds an image that the model names to its files, whether or not it is drawn. `folder` is as above. */
void reader_note_image(Reader *reader, const char *folder, const char *name);
