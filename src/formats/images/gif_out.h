/* A GIF that loops, written through giflib one picture at a time. */
#pragma once

#include "base/files/output.h"
#include "image/image.h"

typedef struct Gif {
    Output output;
    struct GifFileType *file;
} Gif;

/* If true, gif_finish() must follow, and until then the GIF must not move. `path` must outlive it. */
bool gif_start(Gif *gif, const char *path, int width, int height, Error *error);

/* Each picture gets its own 255 colours. Pixels that are less than half opaque are clear. */
bool gif_add(Gif *gif, const Image *image, int hundredths_of_a_second, Error *error);

/* Keeps the file only if it is `complete`. */
bool gif_finish(Gif *gif, bool complete, Error *error);
