/* JPEG, through libjpeg-turbo. */
#pragma once

#include "formats/images/decoders.h"

ImageDecoder jpeg_decode;
/* With white behind whatever is transparent. */
bool jpeg_write(FILE *stream, const Image *image);
