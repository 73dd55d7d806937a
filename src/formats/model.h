/* Reading a model of any format. */
#pragma once

#include "formats/common/reader.h"
#include "formats/sniff.h"

/* Reads `path`, or standard input for "-", into an asset of tidy meshes that has something to draw. The asset
 * and the staging's scene are to be freed even if false. */
bool model_read(const char *path, const Loading *loading, Asset *asset, Format *format, Staging *staging);
/* Adds the files that a model names, as far as it can be read. */
void model_list_files(const char *path, const Scope *scope, bool is_confined, Pool *pool, Names *files);
