/* Reading images, on any thread. Their colours are not multiplied by alpha. */
#pragma once

#include "base/files/source.h"
#include "image/image.h"

/* The decoded picture, and the copy that is made of it. */
enum { DECODING_BYTES_PER_PIXEL = 8 };

typedef enum ImageResult {
    IMAGE_READ,
    IMAGE_BROKEN,
    IMAGE_TOO_LARGE, /* for the limit, or for memory */
} ImageResult;

/* How many pixels its header promises; 0 if it will not be decoded. */
double image_claimed_pixels(const void *bytes, size_t size, const char *name);
/* `name` is for messages, and its ending tells a TGA. `image` starts zeroed. */
ImageResult image_decode(const void *bytes, size_t size, const char *name, Image *image, Error *error);
/* A confined file's size is limited, and so is that of one that the process has no room for. */
bool image_check_size(const Bytes *file, const char *name, const Scope *scope, Error *error);
ImageResult image_read(const char *path, const Scope *scope, Image *image, Error *error);
/* An image's file, undecoded. */
bool image_read_bytes(const Source *source, Bytes *bytes, Error *error);
