/* The decoders behind image_decode(). Any thread may call them. */
#pragma once

#include "image/image.h"

/* Fills an image that has the size which the file's header claims, with colours that are not multiplied by
 * alpha. If false, `error` has the cause alone. */
typedef bool ImageDecoder(const uint8_t *bytes, size_t size, const Image *image, Error *error);

ImageDecoder png_decode, webp_decode, dds_decode;

/* For all other formats, through SDL2_image, which is loaded on the first call. Some of them do not have the
 * size that they claim, so this sizes the image itself. A TGA has no mark by which to know it. */
bool sdl_decode(const uint8_t *bytes, size_t size, bool is_tga, Image *image, Error *error);
