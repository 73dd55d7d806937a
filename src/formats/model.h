/* Reading a model of any format. */
#pragma once

#include "formats/reader.h"
#include "formats/sniff.h"

/* Reads `path`, or standard input for "-", into a tidy mesh that has something to draw.
 * On failure the mesh is empty and the error is set. */
bool model_read(const char *path, const Loading *loading, Mesh *mesh, Format *format);
