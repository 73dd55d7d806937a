/* Reading a model of any format. */
#pragma once

#include "formats/reader.h"
#include "formats/sniff.h"

/* Reads `path`, or standard input for "-", into a tidy mesh that has something to draw.
 * On failure the mesh is empty and the error is set. */
bool model_read(const char *path, const Loading *loading, Mesh *mesh, Format *format);

/* Adds the files that a model names, as far as it can be read. */
void model_list_files(const char *path, Pool *pool, Names *files);
